import { attributeChange, type ChangeShares, type Request } from '../../src/estimators/drift/attribute';
import type { Problem } from '../../src/estimators/drift/problem';
import { meanOf, type Statistic } from '../../src/estimators/drift/statistics';
import type { Random } from '../../src/math/random';
import { range } from '../../src/math/vectors';

/** The old rows and the new. The last column is the outcome. */
export type Pair = number[][][];

export const DESIGN_SHAPLEY = [0.0543375, -0.2981625, -0.650775];

export function drawPair(count: number, draw: (sample: number) => number[]): Pair {
  return range(2).map((sample) => range(count).map(() => draw(sample)));
}

/** Design 1 of "Multiply-Robust Causal Change Attribution". */
export function drawDesign(count: number, random: Random): Pair {
  return drawPair(count, (sample) => {
    const [spread, slope, bend] = sample ? [1.1, 0.2, -0.25] : [1, 0.5, 0.25];
    const first = 1 + spread * random.normal();
    const second = slope * first + random.normal();
    return [first, second, first + second + 0.25 * first ** 2 + bend * second ** 2 + random.normal()];
  });
}

/** Without `parents`, each column depends on all before it. */
export function problemOf(pair: Pair, parents?: number[][]): Problem {
  const [rows, width] = [pair[0].concat(pair[1]), pair[0][0].length];
  const cells = new Float64Array(rows.length * width);
  rows.forEach((row, at) => cells.set(row, at * width));
  return {
    rows: { count: rows.length, width, cells },
    counts: [pair[0].length, pair[1].length],
    categorical: [],
    mechanisms: range(width).map((at) => ({
      columns: [at],
      parents: parents?.[at] ?? range(at),
      isRead: at === width - 1,
    })),
  };
}

export const outcomesOf = (pair: Pair): Float64Array =>
  new Float64Array(pair[0].concat(pair[1]).map((row) => row[row.length - 1]));

export const REQUEST: Request = {
  attribution: 'shapley',
  method: 'multiply-robust',
  regressions: 'boosting',
  weights: 'boosting',
  folds: 5,
  seed: 0,
  alpha: 0.05,
  direct: [],
  checkpoint: () => Promise.resolve(),
  progress: () => undefined,
};

export function attribute(
  pair: Pair,
  { parents, statistic, ...request }: Partial<Request> & { parents?: number[][]; statistic?: Statistic } = {},
): Promise<ChangeShares> {
  return attributeChange(problemOf(pair, parents), statistic ?? meanOf(outcomesOf(pair)), {
    ...REQUEST,
    ...request,
  });
}

export function csvOf(header: string[], rows: (number | string)[][]): string {
  return [header, ...rows].map((row) => `${row.join()}\n`).join('');
}
