// Writes what it measures to probe.jsonl, beside the folder that is open.
/* global require, exports, process, performance, setInterval, setTimeout */
/* eslint-disable @typescript-eslint/no-require-imports -- The editor loads it as it is, with no build. */
const { appendFile } = require('node:fs/promises');
const vscode = require('vscode');

const BEAT_MS = 4;
const WORTH_NOTING_MS = 10;

exports.activate = () => {
  const file = vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, '../probe.jsonl').fsPath;
  const note = (kind, ms, busyMs) =>
    appendFile(file, `${JSON.stringify({ kind, ms, busyMs, at: Date.now() })}\n`);

  const busyMs = () => Object.values(process.threadCpuUsage()).reduce((a, b) => a + b) / 1000;
  let [last, lastBusy] = [performance.now(), busyMs()];
  setInterval(() => {
    const gap = performance.now() - last;
    last += gap;
    if (gap > WORTH_NOTING_MS) void note('block', gap, busyMs() - lastBusy);
    lastBusy = busyMs();
  }, BEAT_MS);

  vscode.commands.registerCommand('probe.activate', async () => {
    const attrix = vscode.extensions.getExtension('attrix.attrix');
    if (attrix.isActive) throw new Error('Attrix is active already.');
    // By then the palette has been painted away.
    await new Promise((resolve) => setTimeout(resolve, 700));
    const [start, startBusy] = [performance.now(), busyMs()];
    await attrix.activate();
    await note('activation', performance.now() - start, busyMs() - startBusy);
  });

  let echo;
  vscode.commands.registerCommand('probe.echo', () => (echo = echo ? void echo.dispose() : openEcho()));
};

/** The least that any extension could do for a move of the cursor: a page that shows the row's number. */
function openEcho() {
  const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
  const panel = vscode.window.createWebviewPanel('probe.echo', 'Echo', place, { enableScripts: true });
  panel.webview.html = `<p id="echo">Row</p>
    <script>onmessage = ({ data }) => (echo.textContent = echo.dataset.echo = data);</script>`;
  const following = vscode.window.onDidChangeTextEditorSelection(({ selections }) =>
    panel.webview.postMessage(selections[0].active.line - 1),
  );
  return vscode.Disposable.from(panel, following);
}
