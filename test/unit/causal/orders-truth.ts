import type { CausalGraph } from '../../../src/causal/graph';
import type { ValidCoalitions } from '../../../src/causal/orders/coalitions';
import { Random } from '../../../src/math/random';
import { range } from '../../../src/math/vectors';

export function graphOf(count: number, arrows: number[][]): CausalGraph {
  const parents = range(count).map((node) => arrows.filter(([, to]) => to === node).map(([from]) => from));
  return { names: range(count).map(String), parents, confounded: [], mutual: [] };
}

export function randomGraph(count: number, density: number, seed: number): CausalGraph {
  const random = new Random(seed, 3);
  const nodes = random.shuffle(range(count));
  const arrows = nodes.flatMap((to, place) => nodes.slice(0, place).map((from) => [from, to]));
  return graphOf(
    count,
    arrows.filter(() => random.next() < density),
  );
}

export function allOrders({ parents }: CausalGraph, start: number[] = []): number[][] {
  if (start.length === parents.length) return [start];
  return range(parents.length)
    .filter((node) => !start.includes(node) && parents[node].every((parent) => start.includes(parent)))
    .flatMap((node) => allOrders({ parents } as CausalGraph, [...start, node]));
}

/** Frye's definition, order by order. */
export function meanGains(graph: CausalGraph, worth: (flags: number[]) => number): number[] {
  const orders = allOrders(graph);
  const values = graph.parents.map(() => 0);
  for (const order of orders) {
    const flags = graph.parents.map(() => 0);
    for (const node of order) {
      values[node] -= worth(flags) / orders.length;
      flags[node] = 1;
      values[node] += worth(flags) / orders.length;
    }
  }
  return values;
}

export const isAllowed = ({ parents }: CausalGraph, order: number[]): boolean =>
  new Set(order).size === parents.length &&
  parents.every((list, node) => list.every((parent) => order.indexOf(parent) < order.indexOf(node)));

/** Two layers joined at random, which no rule takes apart. */
export function tangledGraph(): CausalGraph {
  const random = new Random(0);
  return graphOf(
    60,
    range(30).flatMap((child) => random.sample(30, 4).map((parent) => [parent, 30 + child])),
  );
}

/** W+ and W-, with a row for each player and a column for each coalition. The values are (W+ - W-) v. */
export function weightMatrices({
  members,
  steps,
}: ValidCoalitions): Record<'plus' | 'minus', Float64Array[]> {
  const spread = (columns: Int32Array): Float64Array[] => {
    const rows = Array.from(members[0], () => new Float64Array(members.length));
    steps.weights.forEach((weight, step) => (rows[steps.players[step]][columns[step]] = weight));
    return rows;
  };
  return { plus: spread(steps.to), minus: spread(steps.from) };
}
