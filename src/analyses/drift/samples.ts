import type { GraphFile } from '../../causal/graph-file';
import { findColumn, type Table } from '../../data/table';
import type { Problem } from '../../estimators/drift/problem';
import type { Player } from '../../games/players/players';
import { range } from '../../math/vectors';
import { emptyRows } from '../../models/rows';
import type { DriftOutcome } from '../../protocol/options/drift';
import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import { countOf, quote } from '../../protocol/words';
import { groupsWith, refuseUnknownNodes } from '../graph/features';
import type { Job } from '../job';
import type { Loader } from '../setup/loader';
import type { Setup } from '../setup/setup';
import { readColumn, readFeatures, type SharedColumn } from '../setup/table-features';
import { type Outcome, readOutcome } from './outcome';

const LEAST_ROWS = 20;

/** The old and the new table, down to the rows that have an outcome. */
export interface Samples {
  tables: Table[];
  graph?: GraphFile;
  kind: DriftOutcome;
  outcome: Outcome;
  /** One for each slot. */
  columns: SharedColumn[];
  /** In the order of the old file. */
  features: Player[];
  /** If both tables have it. */
  target?: Player;
  /** The players from which the outcome is computed. */
  read: Player[];
  counts: Problem['counts'];
  warnings: string[];
}

export async function readSamples(study: Study, loader: Loader, job: Job): Promise<Samples> {
  if (study.new === undefined)
    throw new InputError('There is no table to compare the data with. Give one with --new.');
  const tables = [await loader.table(study.data, study), await loader.table(study.new, study)];
  await job.checkpoint();
  const graph = await loader.graph(study);
  const setup = study.model === undefined ? undefined : await loader.setupFor(study, graph);
  const kind = study.options.driftOutcome ?? (setup ? 'prediction' : 'label');
  const setups = setup && [setup, { ...setup, data: setup.encode(tables[1]) }];
  const outcome = await readOutcome(kind, study, tables, setups, job);

  const { players, columns } = featuresOf(study, tables, graph, setup);
  await job.checkpoint();
  const placeOf = ({ slots }: Player): number =>
    tables[0].columns.findIndex(({ name }) => name === columns[slots[0]].name);
  const features = setup ? players.toSorted((a, b) => placeOf(a) - placeOf(b)) : players;
  const inputs = features.filter(({ slots }) => slots.some((slot) => slot < (setup?.inputCount ?? 0)));
  const { target: name } = study;
  let target = features.find((feature) => feature.name === name);
  if (!target && name !== undefined && tables.every((table) => findColumn(table, name)))
    target = { name, slots: [columns.push(readColumn(tables, name)) - 1], kind: 'column' };
  const labels = target && kind !== 'prediction' ? [target] : [];

  const kept = outcome.values.map((run) => range(run.length).filter((row) => Number.isFinite(run[row])));
  const keep = (runs: Float64Array[]): Float64Array[] =>
    runs.map((run, table) => new Float64Array(kept[table]).map((row) => run[row]));
  const warnings = [
    ...tables.flatMap((table) => table.warnings),
    ...(setups ?? []).flatMap(({ warnings, data }) => [...warnings, ...data.warnings]),
    ...(graph?.warnings ?? []),
    ...outcome.warnings,
    ...tables.flatMap((table, at) => checkRows(table, kept[at].length, name)),
  ];
  return {
    tables,
    graph,
    kind,
    outcome: { ...outcome, values: keep(outcome.values) },
    columns: columns.map((column) => ({ ...column, values: keep(column.values) })),
    features: features.filter((feature) => feature !== target),
    target,
    read: kind === 'label' ? labels : [...inputs, ...labels],
    counts: [kept[0].length, kept[1].length],
    warnings: [...new Set(warnings)],
  };
}

function featuresOf(
  study: Study,
  tables: Table[],
  graph: GraphFile | undefined,
  setup: Setup | undefined,
): { players: Player[]; columns: SharedColumn[] } {
  if (setup)
    return {
      players: setup.players,
      columns: setup.data.columns.map(({ name }) => readColumn(tables, name)),
    };
  const found = readFeatures(tables, { ...study, groups: groupsWith(graph, study.groups) });
  if (graph)
    refuseUnknownNodes(
      graph,
      tables[0],
      found.players.map(({ name }) => name),
    );
  return found;
}

function checkRows({ name, rowCount }: Table, usable: number, target = ''): string[] {
  if (usable < LEAST_ROWS) {
    throw new InputError(
      `${name} has ${countOf(usable, 'row')} with an outcome, which is too few to compare. Give at least ${LEAST_ROWS}.`,
    );
  }
  return usable < rowCount
    ? [`Left out: ${countOf(rowCount - usable, 'row')} of ${name} without a usable ${quote(target)}.`]
    : [];
}

/** The old table's values and then the new one's. */
export function joined([old, fresh]: Float64Array[]): Float64Array {
  const both = new Float64Array(old.length + fresh.length);
  both.set(old);
  both.set(fresh, old.length);
  return both;
}

export function rowsOf({ columns, counts }: Samples): Omit<Problem, 'mechanisms'> {
  const rows = emptyRows(counts[0] + counts[1], columns.length);
  columns.forEach(({ values }, slot) =>
    joined(values).forEach((value, row) => (rows.cells[row * rows.width + slot] = value)),
  );
  // Two categories are as good as a number, and then linear fits see them too.
  return { rows, counts, categorical: columns.map(({ levels = [] }) => levels.length > 2) };
}
