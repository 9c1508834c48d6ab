import type { GraphEdge } from '../../protocol/graph';

type Edge = Omit<GraphEdge, 'unsettled'>;

/** A function giving the shortest cycle that an edge lies on, starting with the edge. */
export function cycleFinder(edges: Edge[]): (edge: Edge) => string[] | undefined {
  const children = new Map<string, string[]>();
  for (const { from, to, kind } of edges)
    if (kind === 'cause') children.set(from, [...(children.get(from) ?? []), to]);

  const searches = new Map<string, Map<string, string>>();
  /** Each descendant of `start`, with the node before it on a shortest path. */
  const search = (start: string): Map<string, string> => {
    const previous = new Map([[start, start]]);
    for (const node of previous.keys())
      for (const child of children.get(node) ?? []) if (!previous.has(child)) previous.set(child, node);
    searches.set(start, previous);
    return previous;
  };

  return ({ from, to, kind }) => {
    if (kind !== 'cause') return undefined;
    const previous = searches.get(to) ?? search(to);
    if (!previous.has(from)) return undefined;
    const backwards = [from];
    while (backwards.at(-1) !== to) backwards.push(previous.get(backwards.at(-1)!)!);
    return [from, ...backwards.slice(1).reverse()];
  };
}
