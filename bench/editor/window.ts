import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Frame, Locator, Page } from 'playwright-core';
import type { Figure } from '../support/figure';

/** What the tests' driver offers. */
interface Workbench {
  page: Page;
  url: string;
  origin: string;
  pageErrors: string[];
  palette(label: string): Promise<void>;
  rightClick(file: string, label: string): Promise<void>;
  explorerItem(file: string): Promise<Locator>;
  webview(selector: string): Promise<Frame>;
  workers(): number[];
  stop(): Promise<void>;
}

/** A window of real VS Code with the packaged extension, and the figures gathered in it. */
export interface Window extends Workbench {
  folder: string;
  figures: Figure[];
  /** Does some steps, and adds a figure for the longest that the extension host was blocked meanwhile. */
  phase<Value>(name: string, steps: () => Promise<Value>, isOurs?: boolean): Promise<Value>;
}

interface Note {
  kind: 'block' | 'activation';
  ms: number;
  /** How much of a block was spent computing. For the rest, the host waited for a core or the disk. */
  busyMs: number;
  at: number;
}

/** Files that might hold trees, which Attrix looks into as it starts. */
const JSON_FILES = 2000;
/** The editor's own extensions load in this time. */
const SETTLING_MS = 4000;
const SHORTEST_NOTED_MS = 10;

/** Opens a window on a folder with no table, activates Attrix, and then copies `files` in. */
export async function visit(files: string, steps: (window: Window) => Promise<void>): Promise<Figure[]> {
  const root = mkdtempSync(path.join(os.tmpdir(), 'attrix-'));
  const [folder, log] = ['work', 'probe.jsonl'].map((name) => path.join(root, name));
  mkdirSync(path.join(folder, 'notes'), { recursive: true });
  for (let at = 0; at < JSON_FILES; at++)
    writeFileSync(path.join(folder, `notes/${at}.json`), `{"at":${at}}`);
  const notes = (kind: Note['kind']): Note[] =>
    (existsSync(log) ? readFileSync(log, 'utf8').split('\n').filter(Boolean) : [])
      .map((line) => JSON.parse(line) as Note)
      .filter((note) => note.kind === kind);

  // Playwright cannot be bundled.
  const driver = createRequire(path.resolve('package.json'))('./test/support/workbench.mjs') as {
    openWorkbench(options: object): Promise<Workbench>;
  };
  // Without this flag, VS Code ignores the payload that loads the probe.
  const serverArgs = ['--vscode-option', 'enable-smoke-test-driver'];
  const code = await driver.openWorkbench({ folder, vsix: 'attrix.vsix', serverArgs });
  const figures: Figure[] = [];
  const phase: Window['phase'] = async (name, own, isOurs = true) => {
    const start = Date.now();
    const result = await own();
    await sleep(50);
    const blocks = notes('block').filter(({ at }) => at >= start);
    const most = (key: 'ms' | 'busyMs'): number =>
      Math.max(SHORTEST_NOTED_MS, ...blocks.map((block) => block[key]));
    figures.push({
      name: `${name}: longest block of the extension host, in ms`,
      value: most('ms'),
      atMost: isOurs ? 50 : undefined,
      detail: `at most ${most('busyMs').toFixed(0)} of any block was computing`,
    });
    return result;
  };
  try {
    const probe = `vscode-remote://${new URL(code.origin).host}${encodeURI(path.resolve('bench/editor/probe'))}`;
    await code.page.goto(
      `${code.url}&payload=${encodeURIComponent(JSON.stringify([['extensionDevelopmentPath', probe]]))}`,
    );
    await code.page.locator('.explorer-folders-view').waitFor();
    await sleep(SETTLING_MS);
    await phase(`activation and the scan of ${JSON_FILES} files`, async () => {
      await code.palette('Probe: Activate Attrix');
      await sleep(3000);
      const [{ ms, busyMs }] = notes('activation');
      figures.push({
        name: 'ms to activate, with loading',
        value: ms,
        atMost: 100,
        detail: `${busyMs.toFixed(0)} of it computing`,
      });
    });
    cpSync(files, folder, { recursive: true });
    await steps({ ...code, folder, figures, phase });
    if (code.pageErrors.length > 0) throw new Error(code.pageErrors.join('\n'));
    return figures;
  } catch (error) {
    await code.page.screenshot({ path: 'out/bench/editor/failed.png' });
    throw error;
  } finally {
    await code.stop();
    rmSync(root, { recursive: true, force: true });
  }
}
