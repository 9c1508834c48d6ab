import type { Table } from '../../data/table';
import { mean, range, sum } from '../../math/vectors';
import { mapColumns } from '../../models/mapping';
import type { ModelFile } from '../../models/model';
import { InputError } from '../../protocol/errors';
import type { Sources } from '../../protocol/study/sources';
import type { TargetSuggestion } from '../../protocol/messages/requests';
import { readLabels } from './labels';
import { setUp } from './setup';

const TRIAL_ROWS = 300;
/** How far the best candidate's skill must stand above zero and above the next one's. */
const CLEAR_LEAD = 0.1;

/** Tries each column as the target. The true one is what the model predicts once it is set aside. */
export async function suggestTarget(
  model: ModelFile,
  table: Table,
  sources: Sources,
): Promise<TargetSuggestion> {
  const { slots, problem } = mapColumns(model, table, sources);
  const names = table.columns
    .map(({ name }) => name)
    .filter((name) => !table.indexColumns.includes(name))
    .filter((name) => problem !== undefined || !slots.some(({ column }) => column === name))
    .filter((target) => !mapColumns(model, table, { ...sources, target }).problem);

  const trial = spreadRows(table);
  const ranked = [];
  // Targets are most often last, which breaks ties.
  for (const name of names.reverse())
    ranked.push({ name, skill: await skillOn(model, trial, { ...sources, target: name }) });
  // On broken data the true target may score worst of all, so degrees of failure say nothing.
  ranked.sort((a, b) => Math.max(0, b.skill) - Math.max(0, a.skill));

  const [best, next] = ranked;
  const isClear = best && (next ? best.skill > Math.max(0, next.skill) + CLEAR_LEAD : best.skill > -1);
  return {
    candidates: ranked.map(({ name }) => name),
    target: isClear ? best.name : undefined,
    isNeeded: problem !== undefined && ranked.length > 0,
  };
}

/** A few rows from all over the table, which may be sorted by its target. */
function spreadRows(table: Table): Table {
  const rowCount = Math.min(TRIAL_ROWS, table.rowCount);
  const rows = range(rowCount).map((index) => Math.floor((index * table.rowCount) / rowCount));
  const columns = table.columns.map(({ spelling, ...column }) => ({
    ...column,
    values: Float64Array.from(rows, (row) => column.values[row]),
    spelling: spelling && { ...spelling, codes: Int32Array.from(rows, (row) => spelling.codes[row]) },
  }));
  return { ...table, rowCount, columns, lines: undefined };
}

/** The share of the target's variance that the model explains, or -1 at worst. For classes, Brier's skill. */
async function skillOn(model: ModelFile, table: Table, sources: Sources): Promise<number> {
  try {
    const setup = await setUp({ model, table }, sources);
    const labels = readLabels(setup)?.values ?? new Float64Array();
    const rows = range(labels.length).filter((row) => !Number.isNaN(labels[row]));
    if (rows.length < table.rowCount / 2) return -1;

    const predictions = await setup.model.predict(setup.data.rows(rows));
    const { outputs, task } = setup.model;
    const scored = task === 'classification' ? range(outputs.length) : [outputs.length - 1];
    let [missed, spread] = [0, 0];
    for (const output of scored) {
      const truth = rows.map((row) => (task === 'classification' ? +(labels[row] === output) : labels[row]));
      const average = mean(truth);
      missed += sum(truth.map((value, at) => (value - predictions[at * outputs.length + output]) ** 2 || 0));
      spread += sum(truth.map((value) => (value - average) ** 2));
    }
    return spread > 0 ? Math.max(-1, 1 - missed / spread) : -1;
  } catch (error) {
    if (error instanceof InputError) return -1;
    throw error;
  }
}
