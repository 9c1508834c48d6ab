/*
 * How well predictions fit labels. `predictions` holds one number for each row, or for classes one probability
 * for each class of each row in turn. A class label is the index of its class. Nothing may be missing.
 */
import type { Measure } from '../protocol/results/measure';
import { standardError } from './moments';
import { countBelow } from './ranks';
import { mean, sum } from './vectors';

type Numbers = ArrayLike<number>;

export interface Score {
  value: number;
  /** For each row, with mean zero. To first order, the value's error is the mean of such terms. */
  influence: Float64Array;
}

/** A wrong answer given with certainty would cost infinitely much, so no probability counts as less than this. */
export const LEAST_PROBABILITY = 1e-7;

export const logOf = (probability: number): number => Math.log(Math.max(probability, LEAST_PROBABILITY));

export function meanScore(terms: Float64Array): Score {
  const value = mean(terms);
  return { value, influence: terms.map((term) => term - value) };
}

/** Covers the choice of rows, taken as independent draws. */
export function standardErrorOf({ influence }: Score): number {
  const { length } = influence;
  return standardError(sum(influence.map((term) => term * term)) / (length * (length - 1)), length - 1);
}

export function measureOf(score: Score): Measure {
  return { value: score.value, standardError: standardErrorOf(score) };
}

/** The mean of the terms with its standard error, which is 0 for a single term. */
export function meanMeasure(terms: Numbers): Measure {
  const score = meanScore(Float64Array.from(terms));
  return terms.length > 1 ? measureOf(score) : { value: score.value, standardError: 0 };
}

/** The first score less the second. Both are of the same rows, so the error is that of a paired comparison. */
export function difference(first: Score, second: Score): Score {
  return {
    value: first.value - second.value,
    influence: first.influence.map((term, row) => term - second.influence[row]),
  };
}

/** For classes, the Brier score: summed over them, or that of the second alone if there are two. */
export function squaredErrors(labels: Numbers, predictions: Numbers): Float64Array {
  const width = predictions.length / labels.length;
  return new Float64Array(labels.length).map((_, row) => {
    if (width === 1) return (labels[row] - predictions[row]) ** 2;
    let total = 0;
    for (let output = width === 2 ? 1 : 0; output < width; output++)
      total += (Number(labels[row] === output) - predictions[row * width + output]) ** 2;
    return total;
  });
}

/** In nats. A single probability for each row is that of class 1. */
export function crossEntropies(labels: Numbers, probabilities: Numbers): Float64Array {
  const width = probabilities.length / labels.length;
  return new Float64Array(labels.length).map((_, row) => {
    const chance =
      width === 1 ? Math.abs(1 - labels[row] - probabilities[row]) : probabilities[row * width + labels[row]];
    return -logOf(chance);
  });
}

export function squaredError(labels: Numbers, predictions: Numbers): Score {
  return meanScore(squaredErrors(labels, predictions));
}

export function crossEntropy(labels: Numbers, probabilities: Numbers): Score {
  return meanScore(crossEntropies(labels, probabilities));
}

/** The squared error of always predicting the mean label, or the classes' shares where `width` is above 1. */
export function labelVariance(labels: Numbers, width = 1): Score {
  const centre = new Float64Array(width).map((_, output) =>
    mean(width === 1 ? labels : Float64Array.from(labels, (label) => Number(label === output))),
  );
  return squaredError(
    labels,
    new Float64Array(labels.length * width).map((_, at) => centre[at % width]),
  );
}

export function ratio(top: Score, bottom: Score): Score {
  const value = top.value / bottom.value;
  return {
    value,
    influence: top.influence.map((term, row) => (term - value * bottom.influence[row]) / bottom.value),
  };
}

/** Not finite if all labels are the same. */
export function rSquared(labels: Numbers, predictions: Numbers): Score {
  const variance = labelVariance(labels, predictions.length / labels.length);
  const { value, influence } = ratio(squaredError(labels, predictions), variance);
  return { value: 1 - value, influence: influence.map((term) => -term) };
}

/** The likeliest class is the one predicted, and of several such the first. */
export function accuracy(labels: Numbers, probabilities: Numbers): Score {
  const width = probabilities.length / labels.length;
  const hits = new Float64Array(labels.length).map((_, row) => {
    let best = width === 1 ? Number(probabilities[row] > 0.5) : 0;
    for (let output = 1; output < width; output++)
      if (probabilities[row * width + output] > probabilities[row * width + best]) best = output;
    return Number(best === labels[row]);
  });
  return meanScore(hits);
}

/**
 * The area under the ROC curve, with DeLong's influence. Among three or more classes it is the mean, over
 * those that occur, of each against the rest. NaN if all labels are the same.
 */
export function auc(labels: Numbers, predictions: Numbers): Score {
  const width = predictions.length / labels.length;
  const classes = width <= 2 ? [1] : [...new Set(Array.from(labels))];
  const scores = classes.map((label) =>
    concordance(
      Float64Array.from(labels, (own) => Number(own !== label)),
      Float64Array.from(labels, (_, row) => predictions[row * width + Math.min(label, width - 1)]),
    ),
  );
  return {
    value: mean(scores.map(({ value }) => value)),
    influence: scores[0].influence.map((_, row) => mean(scores.map(({ influence }) => influence[row]))),
  };
}

/**
 * Harrell's C-index: among the pairs of which one is known to have ended first, the share where that one has
 * the higher risk. Equal risks count half. An event is 1, and censoring, which comes after any event at the
 * same time, is 0. Without `events` nothing is censored. NaN if no pair can be compared.
 */
export function concordance(times: Numbers, risks: Numbers, events?: Numbers): Score {
  const count = times.length;
  const sorted = Float64Array.from(risks).sort();
  const ranks = Int32Array.from(risks, (risk) => countBelow(sorted, risk));
  const ended = (row: number): number => events?.[row] ?? 1;
  const compare = (a: number, b: number): number => times[a] - times[b] || ended(b) - ended(a);
  const order = Int32Array.from(ranks.keys()).sort(compare);
  const [pairs, agreeing] = [new Float64Array(count), new Float64Array(count)];

  // Each row meets the events before it, and then each event meets the rows after it.
  for (const isForward of [true, false]) {
    const met = new RankCounts(count);
    for (let start = 0, end = 0; start < count; start = end) {
      while (end < count && compare(order[start], order[end]) === 0) end++;
      const hasEnded = ended(order[start]) === 1;
      for (let at = start; at < end && (isForward || hasEnded); at++) {
        const row = order[at];
        const lower = (met.below(ranks[row]) + met.below(ranks[row] + 1)) / 2;
        pairs[row] += met.total;
        agreeing[row] += isForward ? met.total - lower : lower;
      }
      for (let at = start; at < end && (!isForward || hasEnded); at++) met.add(ranks[order[at]]);
    }
    order.reverse();
  }
  const pairCount = sum(pairs) / 2;
  const value = sum(agreeing) / 2 / pairCount;
  return { value, influence: agreeing.map((own, row) => (count * (own - value * pairs[row])) / pairCount) };
}

/** Fenwick's tree. */
class RankCounts {
  total = 0;
  private readonly counts: Int32Array;

  constructor(size: number) {
    this.counts = new Int32Array(size + 1);
  }

  add(rank: number): void {
    this.total++;
    for (let at = rank + 1; at < this.counts.length; at += at & -at) this.counts[at]++;
  }

  below(rank: number): number {
    let found = 0;
    for (let at = rank; at > 0; at -= at & -at) found += this.counts[at];
    return found;
  }
}
