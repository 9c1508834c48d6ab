import { centred, dot, indexOfLargest, range } from '../../../math/vectors';
import { pickRuns, type Sheet } from '../sheet';
import { LEAST_ROWS, type Subject } from '../subject';

/** The target as a sum or a product of columns, to the last digits. */
export interface Formula {
  terms: { name: string; weight: number }[];
  isProduct: boolean;
  /** Every weight is 1 or −1, as in bookkeeping. */
  isPlain: boolean;
  /** What it gives for each row that has all its columns. */
  fitted: Float64Array;
  labels: Float64Array;
}

const MOST_TERMS = 8;

/** Columns that the model does not take count too: a part gives the whole away, also without the other parts. */
export function findFormula({ study }: Subject, sheet: Sheet): Formula | undefined {
  const numbers = sheet.table.columns
    .filter(({ kind, name }) => kind === 'number' && name !== study.target)
    .map(({ name, values }) => ({ name, values: pickRuns(values, sheet.rows) }));
  for (const isProduct of [false, true]) {
    const scaled = (values: Float64Array): Float64Array => (isProduct ? values.map(Math.log) : values);
    const all = scaled(sheet.labels);
    const places = range(all.length).filter((place) => Number.isFinite(all[place]));
    if (places.length < LEAST_ROWS) continue;
    const columns = numbers
      .map(({ name, values }) => ({ name, values: pickRuns(scaled(values), places) }))
      .filter(({ values }) => values.every(Number.isFinite));
    const { weights, residuals, unexplained } = fitSparsely(
      columns.map(({ values }) => values),
      pickRuns(all, places),
    );
    const terms = [...weights].map(([column, weight]) => ({ name: columns[column].name, weight }));
    const isPlain = terms.every(({ weight }) => Math.abs(Math.abs(weight) - 1) < 0.005);
    // A law of nature is measured with some error. Plain sums get leeway for rounding.
    if (terms.length === 0 || !(unexplained < (isPlain && !isProduct ? 1e-5 : 1e-7))) continue;
    const fitted = residuals.map((residual, at) => all[places[at]] - residual);
    return {
      terms,
      isProduct,
      isPlain,
      fitted: isProduct ? fitted.map(Math.exp) : fitted,
      labels: pickRuns(sheet.labels, places),
    };
  }
  return undefined;
}

/** Least squares by forward selection, with Gram and Schmidt's method. */
function fitSparsely(
  columns: Float64Array[],
  labels: Float64Array,
): { weights: Map<number, number>; residuals: Float64Array; unexplained: number } {
  const residuals = centred(labels);
  const total = dot(residuals, residuals);
  const left = columns.map(centred);
  const sizes = left.map((values) => dot(values, values));
  const steps: { column: number; weight: number; overlaps: number[] }[] = [];
  while (steps.length < MOST_TERMS && dot(residuals, residuals) > 1e-12 * total) {
    const gains = left.map((values, column) => {
      const size = dot(values, values);
      return size > 1e-10 * sizes[column] ? dot(values, residuals) ** 2 / size : 0;
    });
    if (!gains.some((gain) => gain > 0)) break;
    const column = indexOfLargest(gains);
    const chosen = left[column].slice();
    const size = dot(chosen, chosen);
    const [weight, ...overlaps] = [residuals, ...left].map((values) => {
      const overlap = dot(values, chosen) / size;
      for (let row = 0; row < values.length; row++) values[row] -= overlap * chosen[row];
      return overlap;
    });
    steps.push({ column, weight, overlaps });
  }
  const weights = new Map<number, number>();
  for (const { column, weight, overlaps } of steps.toReversed())
    weights.set(
      column,
      [...weights].reduce((own, [later, share]) => own - share * overlaps[later], weight),
    );
  const needed = [...weights]
    .reverse()
    .filter(([column, weight]) => weight ** 2 * sizes[column] > 1e-6 * total);
  return { weights: new Map(needed), residuals, unexplained: dot(residuals, residuals) / total };
}
