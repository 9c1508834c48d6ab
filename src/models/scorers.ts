import { type Link, logitWeights, logOdds, SMALLEST_PROBABILITY } from './links';
import type { Model, Quantity, Scorer } from './model';
import type { Rows } from './rows';

/** The scores that a link turns into a classifier's probabilities: `width` for each row. */
export interface Scores {
  link: Link;
  width: number;
  read: (rows: Rows) => Promise<Float64Array>;
}

/** The logit comes from the scores if there are any, so that it stays accurate where a probability rounds to 0 or 1. */
export function scorerFor(
  { name, task, outputs, predict }: Pick<Model, 'name' | 'task' | 'outputs'> & { predict: Scores['read'] },
  scores: Scores | undefined,
  { output, scale }: Quantity,
): Scorer {
  const oneHot = outputs.map((_, index) => +(index === output));
  const score = async (rows: Rows): Promise<Float64Array> => weigh(await predict(rows), oneHot);
  if (scale === 'output')
    return { score, unit: task === 'regression' ? 'prediction' : 'probability', warnings: [] };
  if (scores) {
    const weights = logitWeights(scores.link, scores.width, output);
    const unit = outputs.length > 2 ? 'score before softmax' : 'log-odds';
    return { score: async (rows) => weigh(await scores.read(rows), weights), unit, warnings: [] };
  }
  const warning =
    `${name} has no scores behind its probabilities, so the logit is the class's log-odds against ` +
    `the rest, with probabilities held ${SMALLEST_PROBABILITY} away from 0 and 1.`;
  return { score: async (rows) => (await score(rows)).map(logOdds), unit: 'log-odds', warnings: [warning] };
}

export function agree(left: Float64Array, right: Float64Array): boolean {
  const close = (a: number, b: number): boolean =>
    Object.is(a, b) || Math.abs(a - b) <= 1e-4 * Math.max(1, Math.abs(a));
  return left.length === right.length && left.every((value, index) => close(value, right[index]));
}

function weigh(values: Float64Array, weights: number[]): Float64Array {
  const width = weights.length;
  if (width === 1 && weights[0] === 1) return values;
  const sums = new Float64Array(values.length / width);
  weights.forEach((weight, index) => {
    if (weight === 0) return;
    for (let row = 0; row < sums.length; row++) sums[row] += weight * values[row * width + index];
  });
  return sums;
}
