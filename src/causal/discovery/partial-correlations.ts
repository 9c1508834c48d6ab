import { chiSquaredTail } from '../../math/distributions';
import { dot, range, sum } from '../../math/vectors';
import { estimateCorrelations } from './correlations';
import { bandOf, type Direction, newDirections } from './design-matrix';
import type { Measured } from './variables';

/**
 * Tests, along any order of the other variables, whether each is correlated with the last variable given those
 * before it. Gives a p-value for each place. The rows are read once, so a test is cheap. Categories and groups
 * are tested by Pillai's trace, which for two numbers is their squared partial correlation.
 */
export async function partialCorrelationTests(
  { measures, rowCount }: Measured,
  checkpoint: () => Promise<void>,
): Promise<(order: number[]) => number[]> {
  const { correlations } = await estimateCorrelations(measures.flat(), rowCount, checkpoint);
  let next = 0;
  const columns = measures.map((own) =>
    range(sum(own.map((measure) => bandOf(measure).width))).map(() => next++),
  );
  const targets = columns.at(-1)!;

  return (order) => {
    const known: Direction[] = [];
    const unexplained = targets.map((a) => Float64Array.from(targets, (b) => correlations[a][b]));
    return order.map((variable) => {
      const added = newDirections(correlations, columns[variable], known);
      const open = newDirections(unexplained, range(targets.length));
      const spareRows = rowCount - known.length - 1;
      let trace = 0;
      for (const { products } of added) {
        const shared = Float64Array.from(targets, (column) => products[column]);
        trace += sum(open.map(({ weights }) => dot(weights, shared) ** 2));
        unexplained.forEach((row, a) => row.forEach((_, b) => (row[b] -= shared[a] * shared[b])));
      }
      known.push(...added);
      // With no rows to spare nothing can be shown, and independence must not be assumed.
      return spareRows <= added.length ? 0 : chiSquaredTail(spareRows * trace, added.length * open.length);
    });
  };
}
