import path from 'node:path';
import * as vscode from 'vscode';
import { oldFirst } from './drift-names';
import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import { askForTarget, suggestTarget } from './columns';
import { filesBeside, filesInWorkspace, isGraphFile, kindOf, stemOf } from '../files/files';
import { ask, pickFile } from '../files/pickers';
import type { Session } from '../studies/session';
import { resumeStudy } from './study';
import type { Studies } from '../studies/studies';

/** Opens the study that compares two tables, asking only what cannot be worked out. */
export async function startDrift(studies: Studies, files: string[]): Promise<Session> {
  const [old, fresh] = await orderTables(studies, await chooseTables(files));
  const known = studies.sessionOf(vscode.Uri.file(old)) ?? (await resumeStudy(studies, old));
  const study =
    known?.study ?? borrowStudy(studies, old, fresh) ?? (await makeStudy(studies, old, fresh, files));
  const target =
    study.target ??
    (study.model === undefined
      ? await askForTarget(studies.worker, study, 'Whose change should be explained?')
      : undefined);
  if (!known) return studies.open({ ...study, new: fresh, target });
  studies.activate(known);
  if (study.new !== fresh || study.target !== target) void known.set({ new: fresh, target });
  return known;
}

async function chooseTables(files: string[]): Promise<[string, string]> {
  const tables = files.filter((file) => (kindOf(file) ?? 'data') === 'data');
  if (tables.length > 2)
    throw new InputError(`A change is between two tables, and ${tables.length} are selected. Select two.`);
  const first = tables[0] ?? (await pickFile('data', 'Which is one of the two tables?'));
  const others = (await filesBeside(first, 'data')).filter((file) => file !== first);
  const title = `Which table should ${path.basename(first)} be compared with?`;
  const second = tables[1] ?? (others.length === 1 ? others[0] : await pickFile('data', title, first, first));
  if (second === first)
    throw new InputError(`${path.basename(first)} cannot be compared with itself. Choose another table.`);
  return [first, second];
}

async function orderTables(studies: Studies, [first, second]: [string, string]): Promise<string[]> {
  const orders = [
    [first, second],
    [second, first],
  ];
  const open = orders.find(([old, fresh]) => studies.sessionOf(vscode.Uri.file(old))?.study.new === fresh);
  const items = orders.map((order) => ({ label: vscode.workspace.asRelativePath(order[0]), order }));
  return open ?? oldFirst(first, second) ?? (await ask(items, 'Which table is the old one?')).order;
}

/** What is known of the new table holds for the old one too, but for the choice of its rows. */
function borrowStudy(studies: Studies, old: string, fresh: string): Study | undefined {
  const study = studies.sessionOf(vscode.Uri.file(fresh))?.study;
  if (!study) return undefined;
  const train = study.train === old ? undefined : study.train;
  return { ...study, data: old, train, options: { ...study.options, rows: undefined } };
}

async function makeStudy(studies: Studies, old: string, fresh: string, selected: string[]): Promise<Study> {
  const namesakes = (await filesBeside(old, 'graph')).filter(
    (file) => isGraphFile(file) && [old, fresh].map(stemOf).includes(stemOf(file)),
  );
  const graph = selected.find((file) => kindOf(file) === 'graph') ?? namesakes.at(0);
  // A graph that is there for drift must not change the game in which rows are explained.
  const study: Study = { data: old, graph, options: graph === undefined ? {} : { game: 'marginal' } };

  const chosen = selected.find((file) => kindOf(file) === 'model');
  const beside = await filesBeside(old, 'model');
  const likely = chosen ?? (beside.length === 1 ? beside[0] : undefined);
  const tried = likely === undefined ? undefined : await withModel(studies, study, likely);
  if (tried && (chosen !== undefined || (await fits(studies, tried)))) return tried;
  const model = await askForModel([...new Set([...beside, ...(await filesInWorkspace('model'))])]);
  return model === undefined ? study : withModel(studies, study, model);
}

async function askForModel(models: string[]): Promise<string | undefined> {
  if (models.length === 0) return undefined;
  const items = models.map((model) => ({ label: vscode.workspace.asRelativePath(model), model }));
  const none = { label: 'No model', description: 'Explain the change in a column', model: undefined };
  return (await ask([...items, none], "Which model's predictions changed?")).model;
}

async function withModel(studies: Studies, plain: Study, model: string): Promise<Study> {
  const study = { ...plain, model };
  const suggestion = await suggestTarget(studies.worker, study);
  const title = `Which column does ${path.basename(model)} predict?`;
  const isOpen = suggestion?.isNeeded && suggestion.target === undefined;
  return { ...study, target: isOpen ? await askForTarget(studies.worker, study, title) : suggestion?.target };
}

function fits(studies: Studies, study: Study): Promise<boolean> {
  return studies.worker.request('inspect', { study }).result.then(
    ({ problem }) => problem === undefined,
    () => false,
  );
}
