import { crossEntropies, meanMeasure, squaredErrors } from '../../../math/metrics';
import { Random } from '../../../math/random';
import { indexOfLargest } from '../../../math/vectors';
import { DEFAULTS, type Options, type Study } from '../../../protocol/options/options';
import type { ComparedSide, ComparisonResult } from '../../../protocol/results/probe';
import type { ExplainResult } from '../../../protocol/results/results';
import { explainRows } from '../../explain/explain';
import { type Inquiry, openInquiry } from '../../explain/inquiry';
import { checkFinite } from '../../setup/finite';
import type { Job } from '../../job';
import type { Labels } from '../../setup/labels';
import type { Loader } from '../../setup/loader';
import { predictRows } from '../../predict/predict';

const EXPLAINED_ROWS = { fast: 1000, slow: 300 };
/** The model rows for one explanation, for each feature and background row. Its noise averages out over the rows. */
const EFFORT = 3;

/** The most rows of each side that are predicted, and that are explained. */
export interface Limits {
  predicted: number;
  explained: number;
}

/** All the rows, or a sample of `most`, the same for the same rows. */
export function atMost(rows: number[], { question }: Inquiry, most = Infinity): number[] {
  return new Random(question.seed, 4).sample(rows.length, most).map((at) => rows[at]);
}

/** One model's predictions for some rows. */
export interface Side {
  inquiry: Inquiry;
  rows: number[];
  /** The output that is explained: a probability for a classifier, whatever the scale. */
  predictions: Float64Array;
  /** The likeliest class of each row, for a classifier. */
  decisions?: number[];
  /** Of the rows that have a label. */
  losses?: Float64Array;
  warnings: string[];
}

/** Marginal values say what a model itself uses, and mean the same for models with different columns. */
export async function openSide(study: Study, loader: Loader, job: Job): Promise<Inquiry> {
  const { class: name, scale, seed, backgroundSize, budget } = study.options;
  const options: Options = { class: name, scale, seed, backgroundSize, budget };
  const inquiry = await openInquiry({ ...study, graph: undefined, options }, loader, job);
  const { setup, background } = inquiry.question;
  const modest = EFFORT * Math.min(background.count, DEFAULTS.backgroundSize) * (setup.players.length + 1);
  return { ...inquiry, options: { ...options, budget: budget ?? background.count + Math.max(modest, 1000) } };
}

export async function predictSide(
  inquiry: Inquiry,
  rows: number[],
  known: Labels | undefined,
  job: Job,
): Promise<Side> {
  const { setup, output } = inquiry.question;
  const { model, data } = setup;
  const width = model.outputs.length;
  const outputs = checkFinite(await predictRows(setup, rows, 'output', job), model, data, rows);
  const outputsOf = (at: number): Float64Array => outputs.subarray(at * width, (at + 1) * width);
  const isClassifier = model.task === 'classification';
  // One column of labels cannot score several numbers.
  const labels = isClassifier || width === 1 ? known : undefined;
  const lossOf = isClassifier ? crossEntropies : squaredErrors;
  const losses = rows.flatMap((row, at) =>
    Number.isFinite(labels?.values[row]) ? lossOf([labels!.values[row]], outputsOf(at))[0] : [],
  );
  return {
    inquiry,
    rows,
    predictions: Float64Array.from(rows, (_, at) => outputs[at * width + output]),
    decisions: isClassifier ? rows.map((_, at) => indexOfLargest(outputsOf(at))) : undefined,
    losses: losses.length > 1 ? Float64Array.from(losses) : undefined,
    warnings: labels?.note ? [labels.note] : [],
  };
}

/** Attributions of each side's rows: of all if they were named, and else of a sample, the same for the same rows. */
export async function explainSides(
  sides: Side[],
  isNamed: boolean,
  job: Job,
  limits?: Limits,
): Promise<ExplainResult[]> {
  const isFast = sides.every(({ inquiry }) => inquiry.question.shortcut);
  const most = limits?.explained ?? (isNamed ? Infinity : isFast ? EXPLAINED_ROWS.fast : EXPLAINED_ROWS.slow);
  const samples = sides.map(({ inquiry, rows }) => atMost(rows, inquiry, most));
  const results = [];
  let before = 0;
  for (const [at, { inquiry }] of sides.entries()) {
    const progress = (done: number): void =>
      job.progress(before + done, samples[0].length + samples[1].length);
    results.push(await explainRows(inquiry, samples[at], { ...job, progress }));
    before += samples[at].length;
  }
  return results;
}

export function describeSide(name: string, side: Side, explained: ExplainResult): ComparedSide {
  const { inquiry, rows, predictions, decisions, losses } = side;
  return {
    name,
    rowCount: rows.length,
    explainedRows: explained.rows.length,
    prediction: meanMeasure(predictions),
    decisionRate:
      decisions && meanMeasure(decisions.map((decision) => Number(decision === inquiry.question.output))),
    loss: losses && meanMeasure(losses),
  };
}

export function metricOf(sides: Side[]): ComparisonResult['metric'] {
  if (sides.every(({ losses }) => !losses)) return undefined;
  return sides[0].decisions ? 'cross-entropy' : 'squared-error';
}
