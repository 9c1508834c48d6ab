/** What stands out on the graph, while the rest steps back. */
import { type EdgeKind, edgeKey, type GraphEdge } from '../../src/protocol/graph';
import type { IndependenceTest } from '../../src/protocol/messages/graph-view';

export interface Spotlight {
  tone: 'focus' | 'cycle' | 'finding';
  nodes: string[];
  /** Nodes that are held fixed. */
  given: string[];
  /** By key. */
  edges: string[];
  /** Edges that are not in the graph. */
  ghosts: GraphEdge[];
}

export function newEdge(from: string, to: string, kind: EdgeKind = 'cause'): GraphEdge {
  return { from, to, kind, unsettled: false };
}

export function edgesAt(name: string, edges: GraphEdge[]): GraphEdge[] {
  return edges.filter(({ from, to }) => from === name || to === name);
}

export function onEdges(edges: GraphEdge[]): Spotlight {
  return { tone: 'focus', nodes: [], given: [], edges: edges.map(edgeKey), ghosts: [] };
}

/** The steps of the cycle that the graph lacks are the refused ones. */
export function onCycle(cycle: string[], edges: GraphEdge[]): Spotlight {
  const keys = new Set(edges.map(edgeKey));
  const steps = cycle.map((from, index) => {
    const arrow = newEdge(from, cycle[(index + 1) % cycle.length]);
    const mutual: GraphEdge = { ...arrow, kind: 'mutual' };
    return index > 0 && keys.has(edgeKey(mutual)) ? mutual : arrow;
  });
  const ghosts = steps.filter((step) => !keys.has(edgeKey(step)));
  return { tone: 'cycle', nodes: cycle, given: [], edges: steps.map(edgeKey), ghosts };
}

/** A dependence that the graph lacks, or the `remedy` that would account for it. */
export function onFinding({ pair, given }: IndependenceTest, remedy?: GraphEdge): Spotlight {
  return { tone: 'finding', nodes: pair, given, edges: [], ghosts: [remedy ?? newEdge(...pair, 'mutual')] };
}
