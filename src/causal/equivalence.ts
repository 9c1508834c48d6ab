import { range } from '../math/vectors';
import type { CausalGraph } from './graph';

export type Arrow = [from: number, to: number];

export function arrowsOf({ parents }: Pick<CausalGraph, 'parents'>): Arrow[] {
  return parents.flatMap((list, to) => list.map((from): Arrow => [from, to]));
}

/**
 * The arrows that point the other way in some graph with the same independences and the `known` arrows: the
 * undirected edges of the CPDAG, by Meek's four rules. A confounded or mutual pair counts as adjacent, so it
 * settles no direction.
 */
export function unsettledArrows(graph: CausalGraph, known: Arrow[] = []): Arrow[] {
  const arrows = arrowsOf(graph);
  const nodes = range(graph.parents.length);
  const adjacent = nodes.map((node) => new Set([node]));
  for (const [a, b] of [...arrows, ...graph.confounded, ...graph.mutual]) {
    adjacent[a].add(b);
    adjacent[b].add(a);
  }
  const apart = (a: number, b: number): boolean => !adjacent[a].has(b);

  const settled = nodes.map(() => new Set<number>());
  const colliding = arrows.filter(([from, to]) => graph.parents[to].some((other) => apart(from, other)));
  for (const [from, to] of [...known, ...colliding]) settled[to].add(from);
  const isOpen = (from: number, to: number): boolean =>
    graph.parents[to].includes(from) && !settled[to].has(from);
  const undirected = (a: number, b: number): boolean => isOpen(a, b) || isOpen(b, a);

  // The rules never contradict the graph itself, so only its own direction needs trying.
  const isForced = ([from, to]: Arrow): boolean => {
    const into = [...settled[to]];
    const beside = into.filter((node) => undirected(from, node));
    return (
      [...settled[from]].some((node) => apart(node, to)) ||
      into.some((node) => settled[node].has(from)) ||
      beside.some((a) => beside.some((b) => apart(a, b))) ||
      into.some((node) => [...settled[node]].some((far) => undirected(from, far) && apart(far, to)))
    );
  };
  for (;;) {
    const open = arrows.filter(([from, to]) => isOpen(from, to));
    const forced = open.filter(isForced);
    if (forced.length === 0) return open;
    for (const [from, to] of forced) settled[to].add(from);
  }
}
