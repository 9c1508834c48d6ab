import { quantile, sortPresent } from '../../../math/quantiles';
import { mean, sum } from '../../../math/vectors';
import { likeliest } from '../performance';
import { pickRuns } from '../sheet';
import { binsOf, groupsOf, shareScore } from '../statistics';
import type { Subject } from '../subject';

/** What out-of-fold predictions say of each row's label. */
export interface Doubts {
  /** The predicted class, or 0 in a regression. */
  kinds: number[];
  /** How sure the prediction is. 1 in a regression. */
  confidence: Float64Array;
  /** 1 where the label disagrees with it. */
  wrong: Float64Array;
  /** Larger for a label that is more likely to be wrong. */
  doubt: Float64Array;
}

/** A number is wrong beyond this many robust standard deviations of the rows with like predictions. */
export const FAR = 4;

export function doubtsOf({ width }: Subject, labels: Float64Array, predictions: Float64Array): Doubts {
  if (width > 1) {
    const kinds = likeliest(predictions, width);
    const confidence = labels.map((_, row) => predictions[row * width + kinds[row]]);
    return {
      kinds,
      confidence,
      wrong: labels.map((label, row) => Number(label !== kinds[row])),
      doubt: labels.map((label, row) => confidence[row] - predictions[row * width + label]),
    };
  }
  const residuals = labels.map((label, row) => label - predictions[row]);
  const doubt = new Float64Array(labels.length);
  const floor = 0.25 * mean(residuals.map(Math.abs));
  for (const rows of groupsOf(binsOf(predictions, Math.min(10, Math.ceil(labels.length / 60))))) {
    const own = pickRuns(residuals, rows);
    const centre = quantile(sortPresent(own), 0.5);
    const spread = 1.48 * quantile(own.map((residual) => Math.abs(residual - centre)).sort(), 0.5);
    for (const row of rows) doubt[row] = Math.abs(residuals[row] - centre) / Math.max(spread, floor) || 0;
  }
  return {
    kinds: Array.from(labels, () => 0),
    confidence: labels.map(() => 1),
    wrong: doubt.map((own) => Number(own > FAR)),
    doubt,
  };
}

/** For each predicted class, those of its rows that are among the surest `share`. */
export function surestRows({ kinds, confidence }: Doubts, share: number): number[][] {
  return groupsOf(Int32Array.from(kinds)).map((rows) => {
    const least = quantile(pickRuns(confidence, rows).sort(), 1 - share);
    return rows.filter((row) => confidence[row] >= least);
  });
}

/**
 * Each pair has the `wrong` flags of one predicted class in two files. Other shares of the classes would raise the
 * odds of one kind of error by as much as they lower those of the other.
 */
export function isWorseInEachClass(all: Float64Array[][]): boolean {
  const pairs = all.filter((runs) => runs.every(({ length }) => length >= 10));
  const tables = pairs.map((runs) =>
    runs.flatMap((wrong) => [sum(wrong) + 0.5, wrong.length - sum(wrong) + 0.5]),
  );
  const logRatio = sum(tables.map(([a, b, c, d]) => Math.log((a * d) / (b * c))));
  if (logRatio > 2 * Math.sqrt(sum(tables.flat().map((count) => 1 / count)))) return true;
  // Odds say little where one file has no errors at all.
  const scores = pairs.map(([own, other]) => shareScore(mean(own), own.length, mean(other), other.length));
  return scores.length > 1 && scores.every((score) => score > 1);
}
