/** From the nodes of a file to the nodes that an analysis works on. */
import { range } from '../math/vectors';
import { InputError } from '../protocol/errors';
import { CycleError, type GraphDocument, type GraphNode } from '../protocol/graph';
import { quote } from '../protocol/words';
import { type CausalGraph, reachable } from './graph';
import { cycleFinder } from './text/cycles';

type Pair = [number, number];
type NodeOf = (nodeName: string) => string | undefined;

/** The places of each node: among `names`, or after them for a node to remove. */
function placeNodes(nodes: GraphNode[], names: string[], nodeOf?: NodeOf): Map<string, number[]> {
  const find = (name: string): number[] => {
    const group = nodes.find(({ columns }) => columns?.includes(name));
    const place = [nodeOf?.(name), name, group?.name].find((option) => option && names.includes(option));
    return place === undefined ? [] : [names.indexOf(place)];
  };
  let count = names.length;
  return new Map(
    nodes.map(({ name, latent, columns = [] }) => {
      const own = find(name);
      const places = own.length > 0 ? own : [...new Set(columns.flatMap(find))];
      if (latent && places.length > 0) {
        throw new InputError(
          `The graph marks ${quote(name)} as latent, but it is a column in use. Remove the mark, or rename the node.`,
        );
      }
      return [name, places.length > 0 ? places : [count++]];
    }),
  );
}

/** Each pair of two different nodes once, the lower first. */
function distinctPairs(pairs: Pair[]): Pair[] {
  const ordered = pairs.filter(([a, b]) => a !== b).map(([a, b]): Pair => (a < b ? [a, b] : [b, a]));
  const distinct = new Map(ordered.map((pair) => [pair.join(), pair]));
  return [...distinct.values()].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
}

function cross(firsts: number[], seconds: number[]): Pair[] {
  return firsts.flatMap((first) => seconds.map((second): Pair => [first, second]));
}

function refuseCycles(names: string[], arrows: Pair[]): void {
  const edges = arrows.map(([from, to]) => ({ from: names[from], to: names[to], kind: 'cause' as const }));
  const cycle = edges.map(cycleFinder(edges)).find(Boolean);
  if (cycle)
    throw new CycleError(cycle, 'With the columns of each feature as one node, the graph has a cycle');
}

/**
 * The graph over exactly `names`. A node stands for the name that `nodeOf` gives it, or else for its own, its
 * group's or its columns'. Any other node is removed by Verma and Pearl's latent projection: a path through
 * it becomes an arrow, and the nodes that it causes become confounded.
 */
export function toCausalGraph(document: GraphDocument, names: string[], nodeOf?: NodeOf): CausalGraph {
  const places = placeNodes(document.nodes, names, nodeOf);
  const count = Math.max(names.length, ...[...places.values()].flat().map((place) => place + 1));
  const isKept = (node: number): boolean => node < names.length;
  const [arrows, confounded, oneWay] = (['cause', 'confounded', 'mutual'] as const).map((kind) =>
    document.edges
      .filter((edge) => edge.kind === kind)
      .flatMap(({ from, to }) => cross(places.get(from)!, places.get(to)!)),
  );
  const mutual = oneWay.flatMap(([a, b]): Pair[] => [
    [a, b],
    [b, a],
  ]);

  const nextOf = (pairs: Pair[]): number[][] => {
    const next = range(count).map((): number[] => []);
    for (const [from, to] of pairs) next[from].push(to);
    return next;
  };
  /** For each node, the first kept nodes on the paths that start with it. A kept node is its own. */
  const exitsOf = (pairs: Pair[]): number[][] => {
    const next = nextOf(pairs.filter(([from]) => !isKept(from)));
    return range(count).map((node) => [...reachable(next, [node])].filter(isKept));
  };
  const project = (pairs: Pair[]): Pair[] => {
    const exits = exitsOf(pairs);
    const paths = pairs.flatMap(([from, to]) => (isKept(from) ? cross([from], exits[to]) : []));
    return paths.filter(([from, to]) => from !== to);
  };

  const certain = project(arrows);
  refuseCycles(names, certain);
  // A path with a mutual edge on it is an arrow only if nothing leads back.
  const paths = project([...arrows, ...mutual]);
  const next = nextOf(paths);
  const leadsBack = ([from, to]: Pair): boolean => reachable(next, [to]).has(from);
  const children = nextOf([...certain, ...paths.filter((path) => !leadsBack(path))]);
  const hasArrow = ([a, b]: Pair): boolean => children[a].includes(b) || children[b].includes(a);

  const exits = exitsOf([...arrows, ...mutual]);
  return {
    names,
    parents: names.map((_, node) => range(names.length).filter((other) => children[other].includes(node))),
    confounded: distinctPairs([
      ...confounded.flatMap(([a, b]) => cross(exits[a], exits[b])),
      // A group that is played apart says nothing of how its columns relate, so they may share a cause.
      ...[...exits, ...places.values()].flatMap((effects) => cross(effects, effects)),
    ]),
    mutual: distinctPairs(paths.filter((path) => !hasArrow(path))),
  };
}
