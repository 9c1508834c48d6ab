/** Metrics as SAGE needs them: on a few rows at a time, from predictions that are means of only a few draws. */
import { labelVariance, LEAST_PROBABILITY } from '../../math/metrics';
import { indexOfLargest, range, sum } from '../../math/vectors';
import type { Metric } from '../../protocol/options/importance';

export interface Outcomes {
  metric: Metric;
  labels: Float64Array;
  events?: Float64Array;
  /** The numbers in one prediction. */
  width: number;
}

/** Scores some rows. Their predictions stand one after another, from `start` on. */
export interface Judge {
  /** The metric over many sets of rows is the sum of their worths over the sum of their weights. */
  weight: number;
  /** More is better. `variances` are those of the means. */
  worth(means: Float64Array, variances: Float64Array, start: number): number;
  /** The chance with which more draws than these should be made, to take out the bias that is left. */
  doubt(means: Float64Array, start: number, pairs: number): number;
}

export interface Judging {
  /** Undefined for rows of which no two can be compared. */
  judgeOf(rows: number[]): Judge | undefined;
  /** Whether rows are scored against each other. They then share their draws, so that ties stay ties. */
  comparesRows: boolean;
  /** Antithetic pairs of draws for one coalition of one row. */
  firstPairs: number;
  mostPairs: number;
}

/** A metric that moves in steps gives no sign of its bias, so each doubling of the draws gets the same effort. */
function evenDoubt(effort: number): Judge['doubt'] {
  return (_means, _start, pairs) => effort / pairs;
}

export function judgingOf(outcomes: Outcomes): Judging {
  const { metric } = outcomes;
  if (metric === 'auc' || metric === 'c-index')
    return { comparesRows: true, firstPairs: 2, mostPairs: 128, judgeOf: pairJudges(outcomes) };
  if (metric === 'accuracy')
    return { comparesRows: false, firstPairs: 8, mostPairs: 128, judgeOf: accuracyJudges(outcomes) };
  if (metric === 'cross-entropy')
    return { comparesRows: false, firstPairs: 4, mostPairs: 512, judgeOf: entropyJudges(outcomes) };
  return {
    comparesRows: false,
    firstPairs: 2,
    mostPairs: 2,
    judgeOf: squareJudges(outcomes),
  };
}

/** The squared error of a mean of draws is too large by just that mean's variance. */
function squareJudges({ metric, labels, width }: Outcomes): Judging['judgeOf'] {
  const spread = metric === 'r2' ? labelVariance(labels, width) : undefined;
  return (rows) => ({
    weight: spread ? sum(rows.map((row) => spread.value + spread.influence[row])) : rows.length,
    doubt: () => 0,
    worth(means, variances, start) {
      let worth = 0;
      for (let index = 0; index < rows.length; index++) {
        const label = labels[rows[index]];
        for (let output = width === 2 ? 1 : 0; output < width; output++) {
          const at = start + index * width + output;
          worth += variances[at] - ((width === 1 ? label : Number(label === output)) - means[at]) ** 2;
        }
      }
      return worth;
    },
  });
}

/** The variance corrects a logarithm to second order only. What is left is largest where the chance is small. */
function entropyJudges({ labels, width }: Outcomes): Judging['judgeOf'] {
  return (rows) => ({
    weight: rows.length,
    worth(means, variances, start) {
      let worth = 0;
      for (let index = 0; index < rows.length; index++) {
        const at = start + index * width + labels[rows[index]];
        const chance = Math.max(means[at], LEAST_PROBABILITY);
        worth += Math.log(chance) + variances[at] / (2 * chance * chance);
      }
      return worth;
    },
    doubt(means, start, pairs) {
      let odds = 0;
      for (let index = 0; index < rows.length; index++)
        odds += 1 / Math.max(means[start + index * width + labels[rows[index]]], LEAST_PROBABILITY) - 1;
      // Chances in [0, 1] with this mean have a relative variance of at most the odds against.
      return odds / rows.length / (2 * pairs) ** 1.5;
    },
  });
}

function accuracyJudges({ labels, width }: Outcomes): Judging['judgeOf'] {
  return (rows) => ({
    weight: rows.length,
    doubt: evenDoubt(4),
    worth: (means, _, start) =>
      rows.filter((row, index) => {
        const first = start + index * width;
        return indexOfLargest(means.subarray(first, first + width)) === labels[row];
      }).length,
  });
}

/** The places of two predictions, of which the first should be the higher. */
interface Comparison {
  higher: number;
  lower: number;
  weight: number;
}

function pairJudges({ metric, labels, events, width }: Outcomes): Judging['judgeOf'] {
  const counts = range(width).map((output) => labels.filter((label) => label === output).length);
  const ended = (row: number): number => events?.[row] ?? 1;
  const weightOf = (first: number, second: number): number => {
    const [own, other] = [labels[first], labels[second]];
    if (metric === 'c-index') return ended(first) * Number(own < other || (own === other && !ended(second)));
    // Each class counts the same against the rest, whatever its size.
    return own === other || (width === 2 && own === 0) ? 0 : 1 / counts[own] / (labels.length - counts[own]);
  };
  return (rows) => {
    const comparisons: Comparison[] = [];
    rows.forEach((first, a) => {
      const output = width === 1 ? 0 : labels[first];
      rows.forEach((second, b) => {
        const weight = weightOf(first, second);
        if (weight > 0) comparisons.push({ higher: a * width + output, lower: b * width + output, weight });
      });
    });
    if (comparisons.length === 0) return undefined;
    return {
      weight: sum(comparisons.map(({ weight }) => weight)),
      doubt: evenDoubt(0.5),
      worth(means, _, start) {
        let worth = 0;
        for (const { higher, lower, weight } of comparisons)
          worth += weight * Math.sign(means[start + higher] - means[start + lower]);
        return worth / 2;
      },
    };
  };
}
