/** Finds each edge a curve: the gentlest that keeps clear of other cards and of the edges before it. */
import { edgeKey, type GraphEdge, type Position } from '../../src/protocol/graph';
import {
  between,
  CARD,
  centreOf,
  clearance,
  type Curve,
  distance,
  exitTime,
  partOf,
  type Places,
  pointOn,
} from './geometry';

/** Between a card's border and the end of an edge. */
export const GAP = 2;
/** Between a card and an edge that passes it. */
const MARGIN = 12;
/** Between two ends on one card. */
const END_SPACING = 13;
/** The side of the squares in which edges count as meeting. */
const CELL = 7;

/** How far each of the two control points lies to the side. An S needs more excuse than an arc. */
const OFFSETS = [0, 16, 34, 56, 84, 120, 165, 220, 290].flatMap((size) => (size ? [size, -size] : [0]));
const BENDS = OFFSETS.flatMap((first) => OFFSETS.map((second) => ({ first, second })))
  .filter(({ first, second }) => Math.abs(first - second) <= 170)
  .map((bend) => ({
    ...bend,
    cost: (Math.abs(bend.first + bend.second) + 1.5 * Math.abs(bend.first - bend.second)) / 40,
  }))
  .sort((a, b) => a.cost - b.cost);

interface Route {
  curve: Curve;
  cost: number;
}

/** What the edges so far take up. */
interface Taken {
  cells: Set<number>;
  ends: Position[];
}

function cellOf({ x, y }: Position): number {
  return Math.round(x / CELL) * 32_768 + Math.round(y / CELL);
}

/** Edges aim along a card's long axis and not all at its centre, which spreads their ends. */
function anchor(card: Position, other: Position): Position {
  const reach = (CARD.width - CARD.height) / 2;
  return { x: card.x + reach * Math.tanh((other.x - card.x) / (1.3 * CARD.width)), y: card.y };
}

/** From border to border, with the control points moved to the right of the way by `first` and `second`. */
function curveBetween(from: Position, to: Position, first = 0, second = first): Curve {
  const [start, end] = [anchor(from, to), anchor(to, from)];
  const length = distance(start, end) || 1;
  const control = (share: number, offset: number): Position => {
    const { x, y } = between(start, end, share);
    return { x: x - (offset * (end.y - start.y)) / length, y: y + (offset * (end.x - start.x)) / length };
  };
  const whole: Curve = [start, control(0.28, first), control(0.72, second), end];
  const leaves = (card: Position, time: number): number =>
    exitTime(whole, (point) => clearance(point, card) < GAP, time, 0.5);
  return partOf(whole, leaves(from, 0), leaves(to, 1));
}

export function pointsAlong(curve: Curve, spacing: number): Position[] {
  const length = distance(curve[0], curve[1]) + distance(curve[1], curve[2]) + distance(curve[2], curve[3]);
  const steps = Math.min(200, Math.max(2, Math.ceil(length / spacing)));
  return Array.from({ length: steps + 1 }, (_, step) => pointOn(curve, step / steps));
}

/** Stops counting at `limit`. */
function costOf(curve: Curve, cards: Position[], taken: Taken, limit: number): number {
  let cost = 0;
  for (const end of taken.ends)
    for (const own of [curve[0], curve[3]]) cost += 1.2 * Math.max(0, END_SPACING - distance(own, end));
  for (const point of pointsAlong(curve, CELL)) {
    if (cost >= limit) break;
    if (taken.cells.has(cellOf(point))) cost += 0.9;
    for (const card of cards) {
      if (Math.abs(point.y - card.y) > CARD.height / 2 + MARGIN) continue;
      const room = clearance(point, card);
      if (room < MARGIN) cost += room < 2 ? 14 : (3 * (MARGIN - room)) / MARGIN;
    }
  }
  return cost;
}

function route({ from, to, kind }: GraphEdge, places: Places, taken: Taken, tries: number): Route {
  const [start, end] = [places.get(from)!, places.get(to)!];
  const cards = [...places.values()];
  const others = cards.filter((card) => card !== start && card !== end);
  // Edges bow away from the middle of the picture, where it is crowded. Confounding is always an arc.
  const middle = centreOf(cards);
  const side =
    (end.x - start.x) * (start.y - middle.y) - (end.y - start.y) * (start.x - middle.x) < 0 ? -1 : 1;
  const slant = Math.min(Math.abs(end.x - start.x), Math.abs(end.y - start.y));
  const bow = kind === 'confounded' ? 26 + 0.12 * distance(start, end) : Math.min(16, 0.11 * slant);

  let [best, least]: [Curve | undefined, number] = [undefined, Infinity];
  for (const bend of BENDS.slice(0, tries)) {
    if (bend.cost >= least) break;
    const [first, second] = [bow + bend.first, bow + bend.second];
    if (kind === 'confounded' && Math.abs(first + second) < 1.4 * bow) continue;
    const curve = curveBetween(start, end, side * first, side * second);
    const cost = bend.cost + costOf(curve, others, taken, least - bend.cost);
    if (cost < least) [best, least] = [curve, cost];
  }
  return { curve: best!, cost: least };
}

/** Short edges choose first; `extras` come last, so that they move no other edge. */
function routesOf(edges: GraphEdge[], places: Places, extras: GraphEdge[]): Map<string, Route> {
  const lengthOf = ({ from, to }: GraphEdge): number => distance(places.get(from)!, places.get(to)!);
  // A dense graph gets a shorter search, so that dragging stays smooth.
  const tries = Math.max(3, Math.floor(4000 / (edges.length || 1)));
  const taken: Taken = { cells: new Set(), ends: [] };
  const routes = new Map<string, Route>();
  for (const edge of [...edges.toSorted((a, b) => lengthOf(a) - lengthOf(b)), ...extras]) {
    if (routes.has(edgeKey(edge))) continue;
    const isNear = (end: Position): boolean =>
      [edge.from, edge.to].some((name) => clearance(end, places.get(name)!) < END_SPACING);
    const { curve, cost } = route(edge, places, { ...taken, ends: taken.ends.filter(isNear) }, tries);
    routes.set(edgeKey(edge), { curve, cost });
    taken.ends.push(curve[0], curve[3]);
    for (const point of pointsAlong(curve, CELL / 2)) taken.cells.add(cellOf(point));
  }
  return routes;
}

/** Curves by edge key. */
export function routeEdges(edges: GraphEdge[], places: Places, extras: GraphEdge[] = []): Map<string, Curve> {
  return new Map([...routesOf(edges, places, extras)].map(([key, { curve }]) => [key, curve]));
}

/** How much the edges bend, meet, and pass under cards. */
export function clutterOf(edges: GraphEdge[], places: Places): number {
  return [...routesOf(edges, places, []).values()].reduce((total, { cost }) => total + cost, 0);
}
