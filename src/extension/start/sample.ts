import * as vscode from 'vscode';

/** Copies the bundled sample to a place where it may be edited, keeping files already there. Returns its table. */
export async function copySample(context: vscode.ExtensionContext): Promise<string> {
  const { fs } = vscode.workspace;
  const source = vscode.Uri.joinPath(context.extensionUri, 'media', 'sample');
  const copy = vscode.Uri.joinPath(vscode.Uri.file(context.globalStorageUri.fsPath), 'sample');
  await fs.createDirectory(copy);
  const present = new Set((await fs.readDirectory(copy)).map(([name]) => name));
  for (const [name] of await fs.readDirectory(source)) {
    if (present.has(name)) continue;
    await fs.writeFile(vscode.Uri.joinPath(copy, name), await fs.readFile(vscode.Uri.joinPath(source, name)));
  }
  return vscode.Uri.joinPath(copy, 'loans.csv').fsPath;
}
