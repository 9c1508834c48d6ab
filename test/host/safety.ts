import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import { ask } from '../../src/extension/files/pickers';
import { reportErrors, reportStall } from '../../src/extension/report-errors';
import { loadPage } from '../../src/extension/views/page';
import { StudyView } from '../../src/extension/views/study-view';
import { standIn } from './stand-in';
import { beside, closeEverything, studies } from './two-roots';

const extension = vscode.extensions.getExtension('attrix.attrix');
const data = beside('sample/loans.csv');

describe('safety', () => {
  let restores, told;
  beforeEach(async () => {
    await extension.activate();
    told = [];
    restores = ['showErrorMessage', 'showWarningMessage'].map((name) =>
      standIn(vscode.window, name, async (message) => void told.push(message)),
    );
  });
  afterEach(async () => {
    for (const restore of restores) restore();
    await closeEverything();
  });

  it('lets a page load only its own script, styles and fonts', () => {
    const webview = { cspSource: 'own:', asWebviewUri: (uri) => uri };
    loadPage(webview, extension.extensionUri, 'panel');
    const [, nonce] = /<script nonce="(.{24})"/.exec(webview.html);
    assert.deepEqual(/Policy" content="(.*?)"/.exec(webview.html)[1].split('; '), [
      "default-src 'none'",
      `script-src 'nonce-${nonce}'`,
      'style-src own:',
      'font-src own:',
      "base-uri 'none'",
      "form-action 'none'",
    ]);
    const localResourceRoots = [vscode.Uri.joinPath(extension.extensionUri, 'dist', 'webview')];
    assert.equal(
      JSON.stringify(webview.options),
      JSON.stringify({ enableScripts: true, localResourceRoots }),
    );
  });

  it('refuses malformed messages of a page, and lets no page name a file', async () => {
    const session = studies().open({ data, options: {} });
    let receive;
    const webview = {
      postMessage() {},
      onDidReceiveMessage: (listener) => ((receive = listener), { dispose() {} }),
    };
    new StudyView(webview, studies()).show(session);
    const malformed = [
      null,
      { type: 'executeCommand' },
      { type: 'run', activity: 'saveText' },
      { type: 'selectRow', row: -1 },
      { type: 'saveChart', name: 'a', content: { format: 'sh' } },
      { type: 'set', key: 'seed', value: 'one' },
    ];
    for (const message of malformed) await receive(message);
    assert.equal(told.length, malformed.length);
    for (const key of ['model', 'otherModel', 'data', 'python'])
      await receive({ type: 'set', key, value: 'a.py:f' });
    await receive({ type: 'set', key: 'clientModels', value: ['a.pkl', 'b.pkl'] });
    await receive({ type: 'set', key: 'seed', value: 1 });
    assert.deepEqual(JSON.parse(JSON.stringify(session.study)), { data, options: { seed: 1 } });
  });

  it('makes no link of a name in a notification, and no icon of one in a pick', async () => {
    const name = '[a](command:b)';
    await reportErrors(() => Promise.reject(new Error(name)));
    reportStall(name, () => {});
    assert.deepEqual(told, ['[a] (command:b)', '[a] (command:b)']);

    let shown;
    restores.push(standIn(vscode.window, 'showQuickPick', async (items) => (shown = items[0])));
    const item = { label: '$(check) a', description: '$(sync~spin)' };
    assert.equal(await ask([item], 'Which?'), item);
    assert.deepEqual(shown, { label: '\\$(check) a', description: '\\$(sync~spin)' });
  });

  it('starts no program for a study in a workspace that is not trusted', async () => {
    restores.push(standIn(vscode.workspace, 'isTrusted', false));
    const script = beside('untrusted.py');
    fs.writeFileSync(script, `open(${JSON.stringify(beside('ran'))}, "w")\npredict = len\n`);
    const session = studies().open({ model: `${script}:predict`, data, options: {} });
    await session.run('row');
    assert.match(session.state.row.message, /workspace is not trusted/);
    assert.equal(fs.existsSync(beside('ran')), false);
  });
});
