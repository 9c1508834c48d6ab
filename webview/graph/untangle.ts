/**
 * Slides cards along their rows, within a given width, until edges are short and cross little. Dagre's own
 * coordinates keep a lane for each long edge, which is far too wide for half a window.
 */
import type { Position } from '../../src/protocol/graph';
import { CARD, distance } from './geometry';

type Link = [Position, Position];

const COSTS = { crossing: 1, coveredCard: 2.6, pixel: 0.004 };
const STEPS_PER_CARD = 400;
/** Bounds the work on a large graph, in comparisons of two edges. */
const MOST_WORK = 3e6;

function sideOf(link: Link, point: Position): number {
  const a = link[0];
  const b = link[1];
  return (b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x);
}

export function crosses(first: Link, second: Link): boolean {
  return (
    sideOf(first, second[0]) * sideOf(first, second[1]) < 0 &&
    sideOf(second, first[0]) * sideOf(second, first[1]) < 0
  );
}

/** From 0, if a straight link clears a card between its ends' rows, to 1 if it runs through its middle. */
function cover(link: Link, card: Position): number {
  const a = link[0];
  const b = link[1];
  if ((card.y - a.y) * (card.y - b.y) >= 0) return 0;
  const reach = (CARD.width / 2 + 12) * Math.abs(b.y - a.y) + (CARD.height / 2) * Math.abs(b.x - a.x);
  return Math.sqrt(Math.max(0, 1 - Math.abs(sideOf(link, card)) / reach));
}

/** The part of the cost that depends on where the `moved` cards are. */
function costAround(moved: Position[], cards: Position[], links: Link[]): number {
  let cost = 0;
  for (const link of links) {
    const isMoved = moved.includes(link[0]) || moved.includes(link[1]);
    for (const card of isMoved ? cards : moved) cost += COSTS.coveredCard * cover(link, card);
    if (!isMoved) continue;
    cost += COSTS.pixel * distance(...link);
    const top = Math.min(link[0].y, link[1].y);
    const bottom = Math.max(link[0].y, link[1].y);
    for (const other of links) {
      const isClear =
        (other[0].y <= top && other[1].y <= top) || (other[0].y >= bottom && other[1].y >= bottom);
      if (!isClear && crosses(link, other)) cost += COSTS.crossing;
    }
  }
  return cost;
}

/** Simulated annealing, in place. Cards stay `pitch` apart and within `reach` of x = 0, on half pitches. */
export function untangle(cards: Position[], links: Link[], pitch: number, reach: number, seed = 1): void {
  const random = (): number => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
  const slots = Math.round((4 * reach) / pitch) + 1;
  const steps = Math.min(STEPS_PER_CARD * cards.length, (MOST_WORK * cards.length) / (4 * links.length ** 2));
  for (let step = 0; step < steps; step++) {
    const card = cards[Math.floor(random() * cards.length)];
    const wanted = (Math.floor(random() * slots) * pitch) / 2 - reach;
    const inTheWay = cards.filter(
      (other) => other !== card && other.y === card.y && Math.abs(other.x - wanted) < pitch,
    );
    const moved = [card, ...inTheWay.slice(0, 1)];
    const before = moved.map(({ x }) => x);
    const after = moved.length > 1 ? before.toReversed() : [wanted];
    const cost = costAround(moved, cards, links);
    moved.forEach((each, index) => (each.x = after[index]));
    const temperature = 1.2 * (1 - step / steps) ** 2;
    if (costAround(moved, cards, links) - cost >= -temperature * Math.log(random()))
      moved.forEach((each, index) => (each.x = before[index]));
  }
}
