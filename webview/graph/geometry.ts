/** Cards and curves, in pixels at full zoom. A card's position is its centre. */
import type { Position } from '../../src/protocol/graph';

export const CARD = { width: 148, height: 46, radius: 8 };

export type Places = ReadonlyMap<string, Position>;
/** A cubic Bézier curve. */
export type Curve = [Position, Position, Position, Position];

export interface Bounds extends Position {
  width: number;
  height: number;
}

export function distance(a: Position, b: Position): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}

export function between(a: Position, b: Position, share: number): Position {
  return { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
}

export function centreOf(points: Position[]): Position {
  const mean = (axis: keyof Position): number =>
    points.reduce((total, point) => total + point[axis], 0) / (points.length || 1);
  return { x: mean('x'), y: mean('y') };
}

/** How far a point lies outside a card's rounded border. Negative inside. */
export function clearance(point: Position, card: Position): number {
  const x = Math.abs(point.x - card.x) - CARD.width / 2 + CARD.radius;
  const y = Math.abs(point.y - card.y) - CARD.height / 2 + CARD.radius;
  return (x > 0 && y > 0 ? Math.sqrt(x * x + y * y) : Math.max(x, y)) - CARD.radius;
}

/** The uppermost card under a point, with a little grace. */
export function cardAt(places: Places, point: Position): string | undefined {
  return [...places].findLast(([, card]) => clearance(point, card) <= 6)?.[0];
}

/** The box around cards, and around any further points. */
export function boundsOf(cards: Position[], points: Position[] = []): Bounds {
  const extent = (axis: keyof Position, size: number): [number, number] => {
    const all = [
      ...cards.flatMap((card) => [card[axis] - size / 2, card[axis] + size / 2]),
      ...points.map((point) => point[axis]),
    ];
    return all.length > 0 ? [Math.min(...all), Math.max(...all)] : [0, 0];
  };
  const [[left, right], [top, bottom]] = [extent('x', CARD.width), extent('y', CARD.height)];
  return { x: left, y: top, width: right - left, height: bottom - top };
}

export function pointOn([a, b, c, d]: Curve, time: number): Position {
  const rest = 1 - time;
  const first = rest * rest * rest;
  const second = 3 * rest * rest * time;
  const third = 3 * rest * time * time;
  const last = time * time * time;
  return {
    x: first * a.x + second * b.x + third * c.x + last * d.x,
    y: first * a.y + second * b.y + third * c.y + last * d.y,
  };
}

/** The part of a curve between two times, from its polar form. */
export function partOf([a, b, c, d]: Curve, start: number, end: number): Curve {
  const polar = (first: number, second: number, third: number): Position => {
    const [p, q, r] = [between(a, b, first), between(b, c, first), between(c, d, first)];
    return between(between(p, q, second), between(q, r, second), third);
  };
  return [polar(start, start, start), polar(start, start, end), polar(start, end, end), polar(end, end, end)];
}

/** The time at which a curve leaves a region, on its way from the time `inside` to the time `outside`. */
export function exitTime(
  curve: Curve,
  isInside: (point: Position) => boolean,
  inside: number,
  outside: number,
): number {
  for (let step = 0; step < 14; step++) {
    const middle = (inside + outside) / 2;
    if (isInside(pointOn(curve, middle))) inside = middle;
    else outside = middle;
  }
  return outside;
}

export const DIRECTIONS: Record<string, Position | undefined> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/** The card that an arrow key leads to: near, and rather straight ahead than off to a side. */
export function nextCard(places: Places, from: Position, direction: Position): string | undefined {
  let [next, least]: [string | undefined, number] = [undefined, Infinity];
  for (const [name, card] of places) {
    const [x, y] = [(card.x - from.x) / CARD.width, (card.y - from.y) / (2 * CARD.height)];
    const ahead = x * direction.x + y * direction.y;
    const cost = ahead + 2 * Math.abs(x * direction.y - y * direction.x);
    if (ahead > 0.05 && cost < least) [next, least] = [name, cost];
  }
  return next;
}

/** Names from top to bottom, and then from left to right. */
export function readingOrder(places: Places): string[] {
  return [...places].sort(([, a], [, b]) => a.y - b.y || a.x - b.x).map(([name]) => name);
}
