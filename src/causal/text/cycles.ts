import type { GraphEdge } from '../../protocol/graph';

type Edge = Omit<GraphEdge, 'unsettled'>;

type Links = Map<string, string[]>;

/** The nodes that stay when those that nothing leads to are taken away, again and again. A DAG leaves none. */
function leftByPeeling(onward: Links, back: Links): Map<string, number> {
  const waiting = new Map([...back].map(([node, links]) => [node, links.length]));
  const free = [...onward.keys()].filter((node) => !waiting.has(node));
  for (const node of free) {
    for (const next of onward.get(node) ?? []) {
      waiting.set(next, waiting.get(next)! - 1);
      if (waiting.get(next) === 0 && waiting.delete(next)) free.push(next);
    }
  }
  return waiting;
}

/** A function giving the shortest cycle that an edge lies on, starting with the edge. */
export function cycleFinder(edges: Edge[]): (edge: Edge) => string[] | undefined {
  const children = new Map<string, string[]>();
  const parents = new Map<string, string[]>();
  for (const { from, to, kind } of edges) {
    if (kind !== 'cause') continue;
    if (!children.get(from)?.push(to)) children.set(from, [to]);
    if (!parents.get(to)?.push(from)) parents.set(to, [from]);
  }
  const [afterCycle, beforeCycle] = [leftByPeeling(children, parents), leftByPeeling(parents, children)];

  /** Each descendant of `start`, with the node before it on a shortest path. */
  const search = (start: string): Map<string, string> => {
    const previous = new Map([[start, start]]);
    for (const node of previous.keys())
      for (const child of children.get(node) ?? []) if (!previous.has(child)) previous.set(child, node);
    return previous;
  };

  return ({ from, to, kind }) => {
    if (kind !== 'cause' || !afterCycle.has(from) || !beforeCycle.has(to)) return undefined;
    const previous = search(to);
    if (!previous.has(from)) return undefined;
    const backwards = [from];
    while (backwards.at(-1) !== to) backwards.push(previous.get(backwards.at(-1)!)!);
    return [from, ...backwards.slice(1).reverse()];
  };
}
