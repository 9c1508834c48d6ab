// Writes what it measures to probe.jsonl, beside the folder that is open.
const { appendFile } = require('node:fs/promises');
const vscode = require('vscode');

const BEAT_MS = 4;
const WORTH_NOTING_MS = 10;

exports.activate = () => {
  const file = vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, '../probe.jsonl').fsPath;
  const note = (kind, ms) => appendFile(file, `${JSON.stringify({ kind, ms, at: Date.now() })}\n`);

  let last = performance.now();
  setInterval(() => {
    const gap = performance.now() - last;
    last += gap;
    if (gap > WORTH_NOTING_MS) void note('block', gap);
  }, BEAT_MS);

  vscode.commands.registerCommand('probe.activate', async () => {
    const attrix = vscode.extensions.getExtension('attrix.attrix');
    if (attrix.isActive) throw new Error('Attrix is active already.');
    const start = performance.now();
    await attrix.activate();
    await note('activation', performance.now() - start);
  });
};
