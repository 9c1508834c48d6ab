/** Between the file's positions, which may be in any unit, and the pixels of the picture. */
import type { GraphEdge, GraphEdit, GraphNode, Position, SingleGraphEdit } from '../../src/protocol/graph';
import { centreOf, type Places } from './geometry';
import { freePlace, layOut, PITCH, placeBelow } from './layout';

/** Pixels for one unit in the files that this editor lays out. */
export const USUAL_SCALE = 100;

/** The usual scale if it spaces the cards well, or else one that does. Undefined without positions. */
export function scaleFor(nodes: GraphNode[]): number | undefined {
  const positions = nodes.flatMap(({ position }) => position ?? []);
  if (positions.length === 0) return undefined;
  const pitchesBetween = (a: Position, b: Position): number =>
    Math.max(Math.abs(a.x - b.x) / PITCH.x, Math.abs(a.y - b.y) / PITCH.y);
  const spacings = positions
    .map((own) => Math.min(...positions.map((other) => pitchesBetween(own, other) || Infinity)))
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  if (spacings.length === 0) return USUAL_SCALE;
  // One pair that nearly coincides must not blow up the whole picture.
  const tight = Math.max(spacings[0], spacings[spacings.length >> 1] / 2);
  const usual = spacings[spacings.length >> 2] * USUAL_SCALE;
  return usual >= 0.75 && usual <= 3 ? USUAL_SCALE : 1 / tight;
}

/** Where each node is shown. One without a position stays where it was `before`, or goes near its neighbours. */
export function placeNodes(nodes: GraphNode[], edges: GraphEdge[], scale: number, before: Places): Places {
  const places = new Map<string, Position>();
  for (const { name, position } of nodes)
    if (position) places.set(name, { x: position.x * scale, y: position.y * scale });
  const missing = nodes.map(({ name }) => name).filter((name) => !places.has(name));
  if (places.size === 0) return layOut(missing, edges);

  const below = placeBelow([...places.values()]);
  for (const name of missing) {
    const ties = edges.flatMap(({ from, to }) => {
      const other = from === name || to === name ? places.get(from === name ? to : from) : undefined;
      return other ? [{ x: other.x, y: other.y + (from === name ? -PITCH.y : PITCH.y) }] : [];
    });
    const wanted = before.get(name) ?? (ties.length > 0 ? centreOf(ties) : below);
    places.set(name, freePlace([...places.values()], wanted));
  }
  return places;
}

function moveEdit(places: Places, scale: number): SingleGraphEdit[] {
  const nodes = [...places].map(([name, { x, y }]) => ({ name, position: { x: x / scale, y: y / scale } }));
  return nodes.length > 0 ? [{ type: 'moveNodes', nodes }] : [];
}

/**
 * One gesture as one edit. It first writes down where nodes without a position are shown, so that the picture
 * does not jump, and ends with the `moves`, which may be of nodes that the `edits` make.
 */
export function gestureEdit(
  { nodes, places, scale }: { nodes: GraphNode[]; places: Places; scale: number },
  edits: SingleGraphEdit[],
  moves: Places,
): GraphEdit {
  const unwritten = nodes.filter(({ name, position }) => !position && !moves.has(name));
  const pins = new Map(unwritten.map(({ name }) => [name, places.get(name)!]));
  const all = [...moveEdit(pins, scale), ...edits, ...moveEdit(moves, scale)];
  return all.length === 1 ? all[0] : { type: 'batch', edits: all };
}
