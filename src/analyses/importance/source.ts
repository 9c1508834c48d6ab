import { findColumn } from '../../data/table';
import type { SlotKind } from '../../games/domain';
import type { Player } from '../../games/players/players';
import { range } from '../../math/vectors';
import { noSuchColumn } from '../../models/mapping';
import type { Model } from '../../models/model';
import { pickRows, type Rows } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import type { Metric } from '../../protocol/options/importance';
import type { Study } from '../../protocol/options/options';
import { countOf, quote } from '../../protocol/words';
import { readLabels } from '../setup/labels';
import { chooseOutput } from '../setup/quantity';
import { selectRows } from '../setup/selection';
import type { Setup } from '../setup/setup';
import { readColumn, readFeatures, readTarget } from '../setup/table-features';
import { labelledRows } from './labelled';
import type { Assignment } from './method';

interface LabelledFile {
  name: string;
  /** The rows that have a label, and their labels. */
  usable: number[];
  labels: Float64Array;
  rows: (picks: number[]) => Rows;
}

export interface Source {
  players: Player[];
  kinds: SlotKind[];
  /** One for each slot. */
  columns: { name: string }[];
  /** The numbers in a prediction: one, or one for each class. */
  width: number;
  metric: Metric;
  /** The data, and any training data. */
  files: LabelledFile[];
  /** These and the model's predictions are for the usable rows of the data. */
  events?: Float64Array;
  model?: { name: string; predict: (rows: Rows) => Promise<Float64Array>; predictions: Float64Array };
  /** Reads the model's layers, of whose outputs a regression's labels are for `output`. */
  network?: Model['network'];
  output: number;
  warnings: string[];
}

const MOST_CLASSES = 100;

/** The study's features and labels: in the model's terms if there is one, or else as the files have them. */
export function readSource(assignment: Assignment): Promise<Source> {
  return assignment.study.model === undefined ? fromTables(assignment) : fromModel(assignment);
}

export function kindsOf({ slots, data }: Setup): SlotKind[] {
  return slots.map(({ input, categories }, slot) => {
    const { name, kind } = data.columns[slot];
    return input.type === 'text' || categories || kind !== 'number'
      ? 'category'
      : readColumn([data.table], name).kind;
  });
}

async function fromModel({ study, loader, job }: Assignment): Promise<Source> {
  // As the background, the training data is coded like the data.
  const setup = await loader.setupFor({ ...study, background: study.train }, await loader.graph(study));
  const { data, background, model, players } = setup;
  const labelled = await labelledRows(setup, study.options, job);
  const files: LabelledFile[] = [
    {
      name: data.table.name,
      usable: labelled.rows,
      labels: labelled.labels,
      rows: (picks) => data.rows(picks),
    },
  ];
  if (background) {
    const { table } = background;
    const target = findColumn(table, study.target ?? '');
    if (!target) throw new InputError(noSuchColumn(table, study.target ?? ''));
    const values = readLabels({ model, target })?.values ?? [];
    files.push(withLabels(table.name, range(table.rowCount), values, (picks) => background.rows(picks)));
  }
  const { width, metric, events, predict, predictions } = labelled;
  const warnings = [...setup.warnings, ...labelled.warnings];
  return {
    players,
    kinds: kindsOf(setup),
    columns: data.columns,
    width,
    metric,
    events,
    files,
    warnings,
    model: { name: model.name, predict, predictions },
    network: () => model.network?.(),
    output: chooseOutput(model, study.options.class),
  };
}

async function fromTables({ study, loader }: Assignment): Promise<Source> {
  const tables = [await loader.table(study.data, study)];
  if (study.train !== undefined) tables.push(await loader.table(study.train, study));
  const { levels, values, name } = readTarget(tables, study.target, study.task);
  const { players, columns, rows } = readFeatures(tables, study);
  if (levels && levels.length > MOST_CLASSES) {
    throw new InputError(
      `The target ${quote(name)} of ${tables[0].name} has ${countOf(levels.length, 'class', 'classes')}, and at most ${MOST_CLASSES} can be fitted. Choose another target.`,
    );
  }
  const asked = selectRows(study.options.rows, tables[0]);
  const files = tables.map((table, at) =>
    withLabels(table.name, at === 0 ? asked : range(table.rowCount), values[at], (picks) =>
      pickRows(rows[at], picks),
    ),
  );
  const warnings = tables.flatMap((table) => table.warnings);
  const unlabelled = asked.length - files[0].usable.length;
  if (unlabelled > 0) warnings.push(`Left out: ${countOf(unlabelled, 'row')} whose label is missing.`);
  const width = levels?.length ?? 1;
  return {
    players,
    kinds: columns.map(({ kind }) => kind),
    columns,
    width,
    metric: metricFor(study, width),
    output: 0,
    files,
    warnings,
  };
}

function withLabels(
  name: string,
  asked: number[],
  values: ArrayLike<number>,
  rows: LabelledFile['rows'],
): LabelledFile {
  const usable = asked.filter((row) => Number.isFinite(values[row]));
  return { name, usable, labels: Float64Array.from(usable, (row) => values[row]), rows };
}

function metricFor({ options: { metric, event }, target = '' }: Study, width: number): Metric {
  if (metric === 'c-index' || event !== undefined)
    throw new InputError("The C-index scores a model's risks. Give --model, or choose another metric.");
  if (width > 1) return metric ?? 'cross-entropy';
  if (metric === undefined || metric === 'squared-error' || metric === 'r2') return metric ?? 'squared-error';
  throw new InputError(
    `The target ${quote(target)} is read as numbers, and ${metric} scores classes. Choose squared-error or r2, or set the task to classification.`,
  );
}
