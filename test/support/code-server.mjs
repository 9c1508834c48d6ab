// Starts a real VS Code (code-server) with a fresh profile, and a headless Chromium to see it through.
import { execFile, execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { chromium } from 'playwright-core';
import { TIMEOUT, until } from './until.mjs';

const QUIET_SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.enableExperiments': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.colorTheme': 'Dark Modern',
  'chat.disableAIFeatures': true,
  'telemetry.telemetryLevel': 'off',
  'editor.minimap.enabled': false,
  // Without a graphics card, each frame of an animation is painted by a core.
  'editor.cursorBlinking': 'solid',
  'workbench.reduceMotion': 'on',
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'explorer.compactFolders': false,
  'files.autoSave': 'off',
  'json.schemaDownload.enable': false,
  'npm.fetchOnlinePackageInfo': false,
  'typescript.disableAutomaticTypeAcquisition': true,
  'git.openRepositoryInParentFolders': 'never',
};

const BROWSER_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

/** $CODE_SERVER, or else a copy that is installed on first use. */
function findLauncher() {
  if (process.env.CODE_SERVER) return process.env.CODE_SERVER;
  const cache = path.join(os.homedir(), '.cache', 'attrix-tests');
  const options = { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] };
  return execFileSync('bash', ['scripts/install-code-server', cache], options).trim().split('\n').at(-1);
}

function findChromium() {
  const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, 'chromium'));
  const found = process.env.CHROMIUM ?? onPath.find((file) => fs.existsSync(file));
  if (!found) throw new Error('Chromium was not found. Install it, or set CHROMIUM to its path.');
  return found;
}

/** `address` is plain data, so that other processes can visit the server too. */
export async function startServer({ vsix, serverArgs = [], isTrusted = true }) {
  const launcher = findLauncher();
  // Short, because it holds Unix sockets.
  const state = fs.mkdtempSync(path.join(os.tmpdir(), 'vsc-'));
  const settingsFile = path.join(state, 'user/User/settings.json');
  let server;

  // The server leads its own process group, so a signal to that reaches extension hosts and workers too.
  const signal = (name) => {
    try {
      return process.kill(-server.pid, name);
    } catch {
      return false;
    }
  };
  const kill = () => signal('SIGKILL');
  process.once('exit', kill);
  const stop = async () => {
    signal('SIGTERM');
    await until('the server to end', () => !signal(0), 3000).catch(kill);
    process.off('exit', kill);
    fs.rmSync(state, { recursive: true, force: true, maxRetries: 5 });
  };

  try {
    fs.mkdirSync(path.dirname(settingsFile), { recursive: true });
    const profile = [
      '--user-data-dir',
      path.join(state, 'user'),
      '--extensions-dir',
      path.join(state, 'extensions'),
    ];
    const env = { ...process.env, TMPDIR: state, CODE_SERVER_STATE: state };
    if (vsix)
      await promisify(execFile)(launcher, [...profile, '--install-extension', path.resolve(vsix)], { env });

    const args = [...profile, ...serverArgs, ...(isTrusted ? ['--disable-workspace-trust'] : [])];
    server = spawn(launcher, args, { env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
    let output = '';
    server.on('error', (error) => (output += error));
    for (const stream of [server.stdout, server.stderr]) stream.on('data', (text) => (output += text));
    const origin = await until('the server', () => {
      if (server.exitCode !== null) throw new Error(`code-server ended:\n${output}`);
      return /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(output)?.[1];
    });

    const browserCache = path.join(state, 'browser-cache');
    return { address: { origin, settingsFile, browserCache, processGroup: server.pid }, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** Nothing is open in the browser yet: go to `url` to open `folder`. Without an `address`, it gets its own server. */
export async function startCodeServer({
  folder,
  address,
  viewport = { width: 1400, height: 900 },
  ...options
}) {
  const server = address ? { address } : await startServer(options);
  const { origin, settingsFile, browserCache } = server.address;
  let browser;
  let page;
  const stop = async () => {
    // Leaving the page ends its extension host. Closing the browser would keep that waiting for a return.
    if (address) await page?.goto('about:blank').catch(() => {});
    await browser?.close().catch(() => {});
    await server.stop?.();
  };
  try {
    // Written for each visitor, since an earlier one may have changed them.
    fs.writeFileSync(settingsFile, JSON.stringify(QUIET_SETTINGS));
    // The profile is new, but the workbench's compiled scripts are kept from one visitor to the next.
    browser = await chromium.launchPersistentContext('', {
      executablePath: findChromium(),
      args: [...BROWSER_FLAGS, `--disk-cache-dir=${browserCache}`],
      viewport,
      locale: 'en-US',
    });
    browser.setDefaultTimeout(TIMEOUT);
    [page] = browser.pages();
    return {
      ...server.address,
      page,
      url: `${origin}/?folder=${encodeURIComponent(path.resolve(folder))}`,
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}
