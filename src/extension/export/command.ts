import path from 'node:path';
import * as vscode from 'vscode';
import { isPythonModel, treeFormatOf } from '../../protocol/study/model-files';
import { exists, filesBeside, isTrainingFile, stemOf } from '../files/files';
import { headOf } from '../files/tree-files';
import { ask } from '../files/pickers';
import type { Studies } from '../studies/studies';
import { type Framework, FRAMEWORKS, snippetFor } from './snippets';

const USUAL_FILES: Record<Framework, string> = {
  'scikit-learn': 'model.joblib',
  XGBoost: 'model.json',
  LightGBM: 'model.txt',
  PyTorch: 'model.pt',
};

/** Opens a script for the user to read and run. Nothing is loaded, so it needs no trust. */
export async function openSnippet(studies: Studies, clicked: string | undefined): Promise<void> {
  const studied = studies.active?.study.model;
  const given = clicked ?? (studied === undefined || /\.onnx$|\.py:/i.test(studied) ? undefined : studied);
  const items = FRAMEWORKS.map((label) => ({ label }));
  const framework =
    (given === undefined ? undefined : frameworkOf(given)) ??
    (await ask(items, 'Which framework is the model from?')).label;
  const model = given ?? USUAL_FILES[framework];

  const study = studies.sessions.find((session) => session.study.model === model)?.study;
  const tables = given === undefined ? [] : await filesBeside(given, 'data');
  const data = study?.data ?? tables.find((table) => !isTrainingFile(table)) ?? tables.at(0) ?? 'data.csv';
  const stem = path.join(path.dirname(model), stemOf(model));
  const onnx = (await exists(`${stem}.onnx`)) ? `${stem}-exported.onnx` : `${stem}.onnx`;
  const content = snippetFor(framework, { model, data, target: study?.target, onnx });
  await vscode.window.showTextDocument(
    await vscode.workspace.openTextDocument({ language: 'python', content }),
  );
}

function frameworkOf(file: string): Framework | undefined {
  if (/\.pth?$/i.test(file)) return 'PyTorch';
  const head = headOf(file);
  const format = treeFormatOf(head);
  if (format) return format === 'lightgbm' ? 'LightGBM' : 'XGBoost';
  // A pickle names the module of its outermost object first.
  const module = isPythonModel(file)
    ? /xgboost|lightgbm|sklearn/.exec(head.toString('latin1'))?.[0]
    : undefined;
  return module === 'sklearn' ? 'scikit-learn' : FRAMEWORKS.find((name) => name.toLowerCase() === module);
}
