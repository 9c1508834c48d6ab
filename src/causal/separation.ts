/** Which independences a graph implies. */
import { range } from '../math/vectors';
import { type CausalGraph, childrenOf, reachable, topologicalOrder } from './graph';

export interface Independence {
  pair: [number, number];
  given: number[];
}

/**
 * The same separations in a graph of arrows alone, with hidden nodes after the others. Each confounded pair
 * gets a hidden parent. A mutual edge is a feedback loop, read by Forré and Mooij's sigma-separation: the
 * nodes of a loop share their parents, and one more that is hidden.
 */
function withArrowsOnly(graph: CausalGraph): CausalGraph {
  const causes = graph.parents.map((list) => [...list]);
  for (const pair of graph.confounded) {
    const hidden = causes.push([]) - 1;
    for (const node of pair) causes[node].push(hidden);
  }
  for (const [a, b] of graph.mutual) {
    causes[a].push(b);
    causes[b].push(a);
  }
  const ancestors = causes.map((_, node) => reachable(causes, [node]));
  const parents = [...causes];
  ancestors.forEach((above, node) => {
    const loop = [...above].filter((other) => ancestors[other].has(node));
    if (loop.length === 1 || node !== Math.min(...loop)) return;
    const outside = loop.flatMap((member) => causes[member]).filter((cause) => !loop.includes(cause));
    const shared = [...new Set(outside), parents.push([]) - 1];
    for (const member of loop) parents[member] = shared;
  });
  return { names: graph.names, parents, confounded: [], mutual: [] };
}

/** Answers many questions of d-separation about one graph. */
export class Separation {
  private readonly graph: CausalGraph;
  private readonly children: number[][];

  constructor(graph: CausalGraph) {
    this.graph = withArrowsOnly(graph);
    this.children = childrenOf(this.graph);
  }

  /** Shachter's Bayes ball, in time linear in the size of the graph. */
  separates(first: number, second: number, given: Iterable<number>): boolean {
    const { parents } = this.graph;
    const isGiven = new Uint8Array(parents.length);
    for (const node of given) isGiven[node] = 1;
    // A visit is twice the node, plus 1 if the ball came down from a parent.
    const visited = new Uint8Array(2 * parents.length);
    const waiting = [2 * first];
    while (waiting.length > 0) {
      const visit = waiting.pop()!;
      if (visited[visit]) continue;
      visited[visit] = 1;
      const node = visit >> 1;
      if (node === second) return false;
      if (!isGiven[node]) for (const child of this.children[node]) waiting.push(2 * child + 1);
      if (isGiven[node] === (visit & 1)) for (const parent of parents[node]) waiting.push(2 * parent);
    }
    return true;
  }

  /** One independence for each pair that some set separates, given a set with no node to spare. */
  independences(): Independence[] {
    const isShown = (node: number): boolean => node < this.graph.names.length;
    const order = topologicalOrder(this.graph).filter(isShown);
    return order.flatMap((later, place) =>
      range(place).flatMap((before): Independence[] => {
        const earlier = order[before];
        // Parents suffice without confounding. If the pair's ancestors fail as well, every set does.
        const ancestors = reachable(this.graph.parents, [earlier, later]);
        let given = [this.graph.parents[later], order.filter((node) => ancestors.has(node))]
          .map((nodes) => nodes.filter((node) => isShown(node) && node !== earlier && node !== later))
          .find((nodes) => this.separates(earlier, later, nodes));
        if (!given) return [];
        for (const node of given) {
          const fewer: number[] = given.filter((other) => other !== node);
          if (this.separates(earlier, later, fewer)) given = fewer;
        }
        return [{ pair: [earlier, later], given }];
      }),
    );
  }
}
