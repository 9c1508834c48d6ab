import type { Domain } from '../../games/domain';
import { codingOf } from '../../games/samplers/coding';
import { findVariables } from '../../games/samplers/variables';
import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { countOf } from '../../protocol/words';

interface Cluster {
  /** One of its rows. */
  row: number;
  size: number;
  centre: Float64Array;
}

/** The cluster of each reference row, named by one of its rows. Ward's linkage, on standardised columns. */
export async function clusterRows(
  domain: Domain,
  clusterCount: number,
  checkpoint: () => Promise<void>,
): Promise<number[]> {
  const { count } = domain.rows;
  if (!(Number.isInteger(clusterCount) && clusterCount >= 1 && clusterCount <= count)) {
    throw new InputError(
      `${countOf(count, 'reference row')} cannot form ${clusterCount} clusters. Give a whole number from 1 to ${count}.`,
    );
  }
  const merges = await wardMerges(pointsOf(domain), checkpoint);
  const parents = range(count);
  const rootOf = (row: number): number => {
    while (parents[row] !== row) row = parents[row] = parents[parents[row]];
    return row;
  };
  for (const { rows } of merges.sort((a, b) => a.cost - b.cost).slice(0, count - clusterCount))
    parents[rootOf(rows[0])] = rootOf(rows[1]);
  return range(count).map(rootOf);
}

/** A missing number stands at the mean, beside a flag that says it is missing. */
function pointsOf(domain: Domain): Float64Array[] {
  const codings = findVariables(domain)
    .flat()
    .map((variable) => codingOf(variable, 'linear'));
  const width = codings.reduce((total, coding) => total + coding.width, 0);
  return range(domain.rows.count).map((row) => {
    const point = new Float64Array(width);
    let start = 0;
    for (const coding of codings) {
      coding.encode(coding.variable.values[row], point, start);
      start += coding.width;
    }
    return point.map((coordinate) => coordinate || 0);
  });
}

/** Follows nearest neighbours until two are each other's, and merges those. It needs no table of distances. */
async function wardMerges(
  points: Float64Array[],
  checkpoint: () => Promise<void>,
): Promise<{ rows: number[]; cost: number }[]> {
  const alive = new Set(points.map((centre, row): Cluster => ({ row, size: 1, centre })));
  const merges = [];
  const chain: Cluster[] = [];
  while (alive.size > 1) {
    if (chain.length === 0) chain.push(alive.values().next().value!);
    const [last, previous] = [chain.at(-1)!, chain.at(-2)];
    // A tie goes to the previous link, or the chain could circle.
    let [nearest, cost] = [previous, previous ? mergeCost(last, previous) : Infinity];
    for (const other of alive) {
      const otherCost = other === last ? Infinity : mergeCost(last, other);
      if (otherCost < cost) [nearest, cost] = [other, otherCost];
    }
    if (!previous || nearest !== previous) {
      chain.push(nearest!);
      continue;
    }
    chain.length -= 2;
    alive.delete(last);
    previous.size += last.size;
    previous.centre = previous.centre.map(
      (at, axis) => at + ((last.centre[axis] - at) * last.size) / previous.size,
    );
    merges.push({ rows: [last.row, previous.row], cost });
    await checkpoint();
  }
  return merges;
}

/** What a merge adds to the sum of squares within clusters. */
function mergeCost(first: Cluster, second: Cluster): number {
  let squares = 0;
  for (let axis = 0; axis < first.centre.length; axis++)
    squares += (first.centre[axis] - second.centre[axis]) ** 2;
  return (squares * first.size * second.size) / (first.size + second.size);
}
