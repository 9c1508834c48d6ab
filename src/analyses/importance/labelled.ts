import { findColumn } from '../../data/table';
import {
  accuracy,
  auc,
  concordance,
  crossEntropy,
  rSquared,
  type Score,
  squaredError,
} from '../../math/metrics';
import { noSuchColumn } from '../../models/mapping';
import type { Rows } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import type { Metric } from '../../protocol/options/importance';
import type { Options } from '../../protocol/options/options';
import { countOf, listOf, quote } from '../../protocol/words';
import { checkFinite } from '../setup/finite';
import type { Job } from '../job';
import { type Labels, readLabels } from '../setup/labels';
import { chooseOutput } from '../setup/quantity';
import { inChunks, selectRows } from '../setup/selection';
import type { Setup } from '../setup/setup';

/** A setup's rows that have a label, and the metric by which predictions of them are scored. */
export interface Labelled {
  setup: Setup;
  /** Rows of the data: those asked for, less any without a label. */
  rows: number[];
  /** For each of them a number, the index of a class or, for the C-index, a time. */
  labels: Float64Array;
  /** For the C-index with censoring: 1 for an event, 0 for censoring. */
  events?: Float64Array;
  metric: Metric;
  /** Such as "cross-entropy, in nats". */
  unit: string;
  /** Whether less is better. */
  isLoss: boolean;
  /** The numbers in one row's prediction: one for each class, or else one. For the C-index it is a risk. */
  width: number;
  predict: (rows: Rows) => Promise<Float64Array>;
  /** The model's predictions of `rows`. */
  predictions: Float64Array;
  /** The metric, for any such predictions of `rows`. */
  score: (predictions: ArrayLike<number>) => Score;
  /** What had to be assumed or left out. The setup's own warnings are not among them. */
  warnings: string[];
}

export const METRIC_UNITS: Record<Metric, string> = {
  'squared-error': 'mean squared error',
  'cross-entropy': 'cross-entropy, in nats',
  r2: 'R²',
  accuracy: 'accuracy',
  auc: 'AUC',
  'c-index': 'C-index',
};

export const SCORERS = {
  'squared-error': squaredError,
  'cross-entropy': crossEntropy,
  r2: rSquared,
  accuracy,
  auc,
  'c-index': concordance,
};

/** Whether less is better. */
export function isLoss(metric: Metric): boolean {
  return metric === 'squared-error' || metric === 'cross-entropy';
}

const ROWS_AT_ONCE = 2048;

export async function labelledRows(setup: Setup, options: Options, job: Job): Promise<Labelled> {
  const { model, data } = setup;
  const metric = chooseMetric(setup, options);
  const { values, note } = labelsFor(setup, metric);
  const allEvents = options.event === undefined ? undefined : readEvents(setup, options.event);
  const asked = selectRows(options.rows, data.table);
  const rows = asked.filter((row) => Number.isFinite(values[row] + (allEvents?.[row] ?? 0)));
  const labels = Float64Array.from(rows, (row) => values[row]);
  const events = allEvents && Float64Array.from(rows, (row) => allEvents[row]);
  const warnings = note ? [note] : [];
  if (rows.length < 2) {
    throw new InputError(
      `Importance takes at least 2 rows with a label, and ${data.table.name} has ${rows.length} among those chosen. Choose more rows.`,
    );
  }
  if (rows.length < asked.length) {
    warnings.push(
      `Left out: ${countOf(asked.length - rows.length, 'row')} whose label is missing or unknown to the model.`,
    );
  }

  const output = chooseOutput(model, options.class);
  const width = model.task === 'classification' && metric !== 'c-index' ? model.outputs.length : 1;
  let predict =
    width > 1 ? (some: Rows) => model.predict(some) : model.scorer({ output, scale: 'output' }).score;
  let predictions = new Float64Array(rows.length * width);
  let done = 0;
  for (const chunk of inChunks(rows, ROWS_AT_ONCE)) {
    predictions.set(checkFinite(await predict(data.rows(chunk)), model, data, chunk), done * width);
    done += chunk.length;
    await job.checkpoint();
  }

  const score = (some: ArrayLike<number>): Score => SCORERS[metric](labels, some, events);
  const { value } = score(predictions);
  if (!Number.isFinite(value)) {
    throw new InputError(
      `The ${METRIC_UNITS[metric]} is undefined on these rows of ${data.table.name}, as their outcomes do not differ. Choose more rows, or another metric.`,
    );
  }
  if (metric === 'c-index' && value < 0.5) {
    const predictTime = predict;
    predict = async (some) => (await predictTime(some)).map((time) => -time);
    predictions = predictions.map((time) => -time);
    warnings.push('Higher predictions go with later events, so they are read as times and not as risks.');
  }
  const unit = METRIC_UNITS[metric];
  return {
    setup,
    rows,
    labels,
    events,
    metric,
    unit,
    isLoss: isLoss(metric),
    width,
    predict,
    predictions,
    score,
    warnings,
  };
}

function chooseMetric({ model }: Setup, { metric, event }: Options): Metric {
  if (event !== undefined && (metric ?? 'c-index') !== 'c-index') {
    throw new InputError(
      `Only the C-index allows for censoring, and the metric is ${metric}. Leave out the metric or the event.`,
    );
  }
  if (event !== undefined) return 'c-index';
  if (model.task === 'classification') return metric ?? 'cross-entropy';
  if (metric === 'cross-entropy' || metric === 'accuracy' || metric === 'auc') {
    throw new InputError(
      `${model.name} is a regression, and ${metric} scores classes. Choose squared-error, r2 or c-index or, ` +
        "if it does give a classifier's score, set the task to classification.",
    );
  }
  return metric ?? 'squared-error';
}

function labelsFor(setup: Setup, metric: Metric): Labels {
  const { model, target, data } = setup;
  if (!target) {
    throw new InputError(
      `This scores predictions against labels. Name the column of ${data.table.name} that the model predicts: choose it in Setup, or give --target.`,
    );
  }
  const isNumeric = metric === 'c-index' || model.task === 'regression';
  const labels = isNumeric ? target.kind !== 'category' && { values: target.values } : readLabels(setup);
  if (labels) return labels;
  const wanted = isNumeric ? 'numbers' : `any of the classes of ${model.name}, ${listOf(model.outputs)}`;
  throw new InputError(
    `The target ${quote(target.name)} of ${data.table.name} does not hold ${wanted}. Choose another target.`,
  );
}

function readEvents({ data: { table } }: Setup, name: string): Float64Array {
  const column = findColumn(table, name);
  if (!column) throw new InputError(noSuchColumn(table, name));
  if (
    column.kind === 'category' ||
    column.values.some((flag) => flag !== 0 && flag !== 1 && !Number.isNaN(flag))
  ) {
    throw new InputError(
      `The event column ${quote(name)} of ${table.name} holds other values than 0 and 1. Code an event as 1, and censoring as 0.`,
    );
  }
  return column.values;
}
