/** BIC, node by node. Both scores give equivalent graphs the same total. */
import { choleskyOf, halfLogDeterminant } from '../../math/triangular';
import { range, sum } from '../../math/vectors';
import { estimateCorrelations } from './correlations';
import { bandOf, columnsBetween, newDirections, offsetsOf } from './design-matrix';
import { completeRows, type Measure, type Measured } from './variables';

export interface Score {
  name: 'gaussian' | 'counts';
  /** A node's log-likelihood given its parents, less the penalty, up to a constant of the node. */
  of(node: number, parents: number[]): number;
  warnings: string[];
}

/** A node's log-likelihood is that of its family less that of its parents, so one cache of sets serves all. */
function conditional(joint: (nodes: number[]) => number): Score['of'] {
  const cache = new Map<string, number>();
  const cached = (nodes: number[]): number => {
    const key = nodes.toSorted((a, b) => a - b).join();
    if (!cache.has(key)) cache.set(key, joint(nodes));
    return cache.get(key)!;
  };
  return (node, parents) => cached([...parents, node]) - cached(parents);
}

/** The rows' cells in a table of counts. Only cells that occur are numbered, so it never outgrows the data. */
interface Cells {
  ofRow: Int32Array;
  count: number;
  /** The last of the measures that span the table. */
  measure?: Measure;
}

function splitCells(cells: Cells, measure: Measure, ofRow: Int32Array): Cells {
  const { values, levelCount } = measure;
  const numbers = new Int32Array(cells.count * levelCount);
  let count = 0;
  for (let row = 0; row < ofRow.length; row++)
    ofRow[row] = (numbers[cells.ofRow[row] * levelCount + (values[row] | 0)] ||= ++count) - 1;
  return { ofRow, count, measure };
}

/** For categories without gaps: the multinomial likelihood, which sees interactions too. */
export function countScore({ measures, rowCount }: Measured): Score {
  // The search asks for sets that begin alike, so the tables of the last set's beginnings are kept.
  const tables: Cells[] = [{ ofRow: new Int32Array(rowCount), count: 1 }];
  const joint = (nodes: number[]): number => {
    const spanning = nodes.flatMap((node) => measures[node]);
    spanning.forEach((measure, place) => {
      const old = tables.at(place + 1);
      if (old?.measure === measure) return;
      tables.length = place + 1;
      tables.push(splitCells(tables[place], measure, old?.ofRow ?? new Int32Array(rowCount)));
    });
    const { ofRow, count: cellCount } = tables[spanning.length];
    const counts = new Float64Array(cellCount);
    for (let row = 0; row < rowCount; row++) counts[ofRow[row]]++;
    const likelihood = sum(counts.map((count) => count * Math.log(count / rowCount)));
    const possibleCells = spanning.reduce((product, { levelCount }) => product * levelCount, 1);
    return likelihood - ((possibleCells - 1) * Math.log(rowCount)) / 2;
  };
  return { name: 'counts', of: conditional(joint), warnings: [] };
}

/**
 * The degenerate Gaussian score of Andrews, Ramsey and Cooper: a category is its flags, and a variable's
 * columns are regressed together on those of its parents.
 */
export async function gaussianScore(
  { measures, rowCount }: Measured,
  checkpoint: () => Promise<void>,
): Promise<Score> {
  const all = measures.flat();
  const { correlations, converged } = await estimateCorrelations(all, rowCount, checkpoint);
  const offsets = offsetsOf(all.map(bandOf));
  const measureAt = all.flatMap((_, index) => columnsBetween(offsets, index, index + 1).map(() => index));
  let first = 0;
  const columnsOf = measures.map(({ length }) =>
    newDirections(correlations, columnsBetween(offsets, first, (first += length))).map(
      ({ column }) => column,
    ),
  );

  const square = Float64Array.from(correlations.flatMap((row) => [...row]));
  const likelihood = conditional((nodes) => {
    const columns = nodes.flatMap((node) => columnsOf[node]);
    return -rowCount * halfLogDeterminant(choleskyOf(square, columns, 0));
  });
  const prices = await pricesOf(all, rowCount, checkpoint);
  const penalties = columnsOf.map((own) =>
    columnsOf.map((other) => sum(own.flatMap((a) => other.map((b) => prices[measureAt[a]][measureAt[b]])))),
  );
  return {
    name: 'gaussian',
    of: (node, parents) => likelihood(node, parents) - sum(parents.map((parent) => penalties[node][parent])),
    warnings: converged ? [] : ['So many cells are missing that the correlations did not converge.'],
  };
}

/**
 * The penalty for one coefficient between two measures. The likelihood counts every row, but the evidence
 * comes from the rows that have both, so the penalty is BIC's for those rows, scaled up alike.
 */
async function pricesOf(
  measures: Measure[],
  rowCount: number,
  checkpoint: () => Promise<void>,
): Promise<number[][]> {
  const present = measures.map((measure) => completeRows([measure], rowCount).length);
  const prices = measures.map((): number[] => []);
  for (const a of range(measures.length)) {
    await checkpoint();
    for (const b of range(a + 1)) {
      const shared =
        Math.max(present[a], present[b]) === rowCount
          ? Math.min(present[a], present[b])
          : completeRows([measures[a], measures[b]], rowCount).length;
      prices[a][b] = prices[b][a] = ((rowCount / Math.max(1, shared)) * Math.log(Math.max(shared, 10))) / 2;
    }
  }
  return prices;
}
