import fs from 'node:fs';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { layoutOf } from '../../../src/analyses/setup/layout';
import { Loader } from '../../../src/analyses/setup/loader';
import { askForTarget } from '../../../src/extension/start/columns';
import { graphEditorProvider } from '../../../src/extension/graph/editor';
import { findTraining } from '../../../src/extension/start/study';
import { Studies } from '../../../src/extension/studies/studies';
import { mayRead } from '../../../src/extension/tools/reach';
import { reachOf, studyFor } from '../../../src/extension/tools/subject';
import { scratchFolder } from '../../support/cli';
import { EventEmitter, Uri, window, workspace } from '../../support/small-editor';

vi.mock('vscode', () => import('../../support/small-editor'));

const file = scratchFolder();

/** Its worker reads layouts, and leaves all else but `answers` running. */
function openStudies(answers = {}) {
  const known = { layout: (query) => layoutOf(query, new Loader()), ...answers };
  const request = (name, params) => ({ result: known[name]?.(params) ?? new Promise(() => {}), cancel() {} });
  return new Studies({ request }, { get() {}, update() {} });
}

function workIn(name, files) {
  fs.mkdirSync(file(name));
  for (const [own, text] of Object.entries(files)) fs.writeFileSync(path.join(file(name), own), text);
  workspace.workspaceFolders = [{ name, uri: Uri.file(file(name)) }];
  return (own) => path.join(file(name), own);
}

test('closing a study twice leaves the others open', () => {
  const studies = openStudies();
  const [first, second] = ['a.csv', 'b.csv'].map((name) => studies.open({ data: file(name), options: {} }));
  studies.close(first);
  studies.close(first);
  expect(studies.sessions).toEqual([second]);
});

test("the columns offered as targets are read with the study's choices", async () => {
  const at = workIn('spaces', { 'a.csv': 'x y\n1 2\n3 4\n' });
  window.showQuickPick = async ([first]) => first;
  const study = { data: at('a.csv'), delimiter: 'space', options: {} };
  expect(await askForTarget(openStudies().worker, study, 'Which?')).toBe('y');
});

test('an assistant that names another model keeps how the table is read, and no option', async () => {
  const at = workIn('models', { 'a.csv': '', 'old.onnx': '', 'new.onnx': '' });
  const studies = openStudies();
  studies.open({ data: at('a.csv'), model: at('old.onnx'), missing: ['-999'], options: { class: 'yes' } });
  expect(await studyFor({ model: 'new.onnx' }, studies)).toEqual({
    data: at('a.csv'),
    model: at('new.onnx'),
    missing: ['-999'],
    options: {},
  });
});

test("training data that is linked from outside the workspace is not an assistant's to find", async () => {
  const at = workIn('linked', { 'test.csv': 'x,y\n1,2\n' });
  fs.writeFileSync(file('elsewhere.csv'), 'x,y\n3,4\n');
  fs.symlinkSync(file('elsewhere.csv'), at('train.csv'));
  const [studies, study] = [openStudies(), { data: at('test.csv'), options: {} }];
  expect(await findTraining(studies, study)).toBe(at('train.csv'));
  expect(await findTraining(studies, study, (table) => mayRead(table, reachOf(studies)))).toBeUndefined();
});

test.each([
  [true, ['working', 'learned']],
  [false, ['working', 'refused', 'stopped']],
])('learned arrows count as added only if the file takes them (%s)', async (isWritable, expected) => {
  const added = [{ from: 'a', to: 'b', kind: 'cause', unsettled: false }];
  const studies = openStudies({ learnGraph: async () => ({ analysis: 'graph learn', added, warnings: [] }) });
  studies.open({ data: file('a.csv'), graph: file('a.dag'), options: {} });
  workspace.applyEdit = async () => isWritable;

  const [fromPage, posted] = [new EventEmitter(), []];
  const webview = {
    onDidReceiveMessage: fromPage.event,
    postMessage: ({ type }) => posted.push(type),
    asWebviewUri: String,
  };
  const document = { uri: Uri.file(file('a.dag')), getText: () => 'dag { a b }', positionAt: Number };
  graphEditorProvider(Uri.file(file('extension')), studies).resolveCustomTextEditor(document, {
    webview,
    onDidDispose() {},
  });

  fromPage.fire({ type: 'learn' });
  await vi.waitFor(() =>
    expect(posted.filter((type) => !['graph', 'study'].includes(type))).toEqual(expected),
  );
});
