/** Automatic layout: causes above their effects, and nodes without edges in a grid below them. */
import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel } from '@dagrejs/dagre';
import type { GraphEdge, Position } from '../../src/protocol/graph';
import { boundsOf, CARD, clearance } from './geometry';
import { clutterOf } from './routes';
import { untangle } from './untangle';

/** From one card of a grid to the next, with room for an arrow between. */
export const PITCH = { x: CARD.width + 36, y: CARD.height + 46 };

/** Dagre's ranks from the top, each from the left. */
function ranksOf(names: string[], edges: GraphEdge[]): string[][] {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: 'TB' });
  // Dagre keeps nodes in plain objects, where a name such as "constructor" would go astray.
  const ids = new Map(names.map((name, index) => [name, `n${index}`]));
  for (const id of ids.values()) graph.setNode(id, { width: CARD.width, height: CARD.height });
  // Edges without a direction say nothing of order, and serve only to bring in nodes that have no arrow.
  const ordered = new Set(edges.flatMap(({ from, to, kind }) => (kind === 'cause' ? [from, to] : [])));
  for (const { from, to, kind } of edges)
    if (kind === 'cause' || !ordered.has(from) || !ordered.has(to))
      graph.setEdge(ids.get(from)!, ids.get(to)!, {});
  layout(graph);
  const placed = names.map((name) => ({ x: 0, y: 0, ...graph.node(ids.get(name)!), name }));
  placed.sort((a, b) => a.y - b.y || a.x - b.x);
  return [...new Set(placed.map(({ y }) => y))].map((rank) =>
    placed.filter(({ y }) => y === rank).map(({ name }) => name),
  );
}

/** A rank that is too long for the picture's width takes several rows. */
function layers(names: string[], edges: GraphEdge[]): Map<string, Position> {
  const columns = Math.max(3, Math.round(Math.sqrt(names.length)));
  const rows = ranksOf(names, edges).flatMap((rank) => {
    const count = Math.ceil(rank.length / columns);
    return Array.from({ length: count }, (_, row) => rank.filter((__, index) => index % count === row));
  });
  // A tall picture is shown smaller, which leaves room for half a card more.
  const reach = ((columns - (rows.length > 2 * columns ? 0.5 : 1)) * PITCH.x) / 2;
  const attempt = (seed: number): Map<string, Position> => {
    const places = new Map<string, Position>();
    rows.forEach((row, down) => {
      const left = (Math.floor((2 * reach) / PITCH.x - row.length + 1) * PITCH.x) / 2 - reach;
      row.forEach((name, index) => places.set(name, { x: left + index * PITCH.x, y: down * PITCH.y }));
    });
    const links = edges.map(({ from, to }): [Position, Position] => [places.get(from)!, places.get(to)!]);
    untangle([...places.values()], links, PITCH.x, reach, seed);
    return places;
  };
  // Untangling sees straight lines, so a small graph gets several attempts, judged by their real curves.
  // The seeds are fixed, so that one graph always gets one layout.
  const attempts = Array.from({ length: edges.length <= 30 ? 8 : 1 }, (_, index) => attempt(index + 1));
  const costs = attempts.map((places) => clutterOf(edges, places));
  return attempts[costs.indexOf(Math.min(...costs))];
}

export function layOut(names: string[], edges: GraphEdge[]): Map<string, Position> {
  const joined = new Set(edges.flatMap(({ from, to }) => [from, to]));
  const loose = names.filter((name) => !joined.has(name));
  const layered = names.filter((name) => joined.has(name));
  const places = layered.length > 0 ? layers(layered, edges) : new Map<string, Position>();

  const above = boundsOf([...places.values()]);
  const fitting = Math.max(3, Math.ceil(Math.sqrt(loose.length / 2.5)), Math.floor(above.width / PITCH.x));
  const columns = Math.min(loose.length, fitting);
  const left = Math.round(above.x + above.width / 2 - ((columns - 1) * PITCH.x) / 2);
  const top = above.y + above.height + PITCH.y - CARD.height / 2;
  loose.forEach((name, index) =>
    places.set(name, {
      x: left + (index % columns) * PITCH.x,
      y: top + Math.floor(index / columns) * PITCH.y,
    }),
  );
  return places;
}

/** The place nearest to `wanted` where a card is well clear of the `taken` ones. */
export function freePlace(taken: Position[], wanted: Position): Position {
  const isFree = ({ x, y }: Position): boolean =>
    taken.every((card) => Math.abs(card.x - x) >= PITCH.x - 8 || Math.abs(card.y - y) >= PITCH.y - 16);
  for (let reach = 2; ; reach *= 2) {
    const steps = Array.from({ length: 2 * reach + 1 }, (_, step) => (step - reach) / 2);
    const [nearest] = steps
      .flatMap((down) =>
        steps.map((right) => ({ x: wanted.x + right * PITCH.x, y: wanted.y - down * PITCH.y })),
      )
      .filter(isFree)
      .sort((a, b) => clearance(a, wanted) - clearance(b, wanted));
    if (nearest) return nearest;
  }
}

/** A free place for each name in turn. */
export function placeNear(names: string[], taken: Position[], wanted: Position): Map<string, Position> {
  const places = new Map<string, Position>();
  for (const name of names) places.set(name, freePlace([...taken, ...places.values()], wanted));
  return places;
}

/** Where a node goes that has no tie to any other. */
export function placeBelow(taken: Position[]): Position {
  const { x, y, width, height } = boundsOf(taken);
  return { x: x + width / 2, y: y + height + PITCH.y - CARD.height / 2 };
}
