// Runs the extension-host suite: in a downloaded VS Code where there is one to be had, else in code-server.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { downloadAndUnzipVSCode, runTests } from '@vscode/test-electron';
import { build } from 'esbuild';
import { NODE_BUNDLE } from '../../scripts/bundle.mjs';
import { startCodeServer } from '../support/code-server.mjs';
import { until } from '../support/until.mjs';

process.env.ORT_DISABLE_TELEMETRY = '1';
const paths = {
  extensionDevelopmentPath: path.resolve('.'),
  extensionTestsPath: path.resolve('out/host-tests.js'),
};

/** The desktop editor's executable. It needs a screen and the internet; CODE_SERVER rules it out. */
async function findDesktop() {
  const hasScreen = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  if (process.env.CODE_SERVER || !hasScreen) return undefined;
  return downloadAndUnzipVSCode().catch(() => undefined);
}

async function runInCodeServer(workspace) {
  // Without this flag, VS Code silently ignores the payload below.
  const server = await startCodeServer({
    folder: path.dirname(workspace),
    serverArgs: ['--vscode-option', 'enable-smoke-test-driver'],
  });
  try {
    let ending;
    await server.page.exposeFunction('codeAutomationLog', (_, args) => {
      // Mocha indents its lines. The rest is the workbench's own chatter.
      if (/^(\s|%s|$)/.test(String(args[0] ?? ''))) console.log(...args);
    });
    await server.page.exposeFunction('codeAutomationExit', (code) => (ending = { code }));
    const remote = (file) => `vscode-remote://${new URL(server.origin).host}${encodeURI(file)}`;
    const payload = Object.entries(paths).map(([key, file]) => [key, remote(file)]);
    const query = `workspace=${encodeURIComponent(workspace)}&payload=${encodeURIComponent(JSON.stringify(payload))}`;
    await server.page.goto(`${server.origin}/?${query}`);
    return (await until('the tests to end', () => ending, 300_000)).code;
  } finally {
    await server.stop();
  }
}

await build({
  ...NODE_BUNDLE,
  entryPoints: ['test/host/main.ts'],
  outfile: paths.extensionTestsPath,
  external: ['vscode', 'mocha'],
});
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'attrix-'));
fs.cpSync('media/sample', path.join(folder, 'sample'), { recursive: true });
// With a workspace file, a test can add folders and the extension host goes on running.
const workspace = path.join(folder, 'tests.code-workspace');
fs.writeFileSync(workspace, JSON.stringify({ folders: [{ path: 'sample' }] }));
try {
  const vscodeExecutablePath = await findDesktop();
  console.log(`Running in ${vscodeExecutablePath ? 'desktop VS Code' : 'code-server'}.`);
  process.exitCode = vscodeExecutablePath
    ? await runTests({ ...paths, vscodeExecutablePath, launchArgs: [workspace, '--disable-extensions'] })
    : await runInCodeServer(workspace);
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
