/** A causal graph over numbered nodes. Its arrows form no cycle. */
export interface CausalGraph {
  names: string[];
  parents: number[][];
  /** Pairs with a hidden common cause: `a <-> b`. */
  confounded: [number, number][];
  /** Pairs that act on each other, with no order between them: `a -- b`. */
  mutual: [number, number][];
}

export function childrenOf({ parents }: CausalGraph): number[][] {
  const children = parents.map((): number[] => []);
  parents.forEach((list, node) => list.forEach((parent) => children[parent].push(node)));
  return children;
}

/** The nodes, each after its parents. */
export function topologicalOrder({ parents }: CausalGraph): number[] {
  const order = new Set<number>();
  const visit = (node: number): void => {
    if (order.has(node)) return;
    parents[node].forEach(visit);
    order.add(node);
  };
  parents.forEach((_, node) => visit(node));
  return [...order];
}

/** `starts` and every node that `next` leads to from them: ancestors, given the parents. */
export function reachable(next: number[][], starts: Iterable<number>): Set<number> {
  const found = new Set(starts);
  for (const node of found) for (const other of next[node]) found.add(other);
  return found;
}

/** `reads` and their ancestors, where the search stops at the members of `coalition`. */
export function reachedPast(
  { parents }: CausalGraph,
  reads: readonly number[],
  coalition: ReadonlySet<number>,
): Set<number> {
  const reached = new Set(reads);
  for (const node of reached)
    if (!coalition.has(node)) for (const parent of parents[node]) reached.add(parent);
  return reached;
}
