import { binomial } from '../../math/counting';
import { range, sum } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { countOf } from '../../protocol/words';

/** Each subset takes a few numbers for every index, and an object once it is reported. */
const MOST_SUBSETS = 1_000_000;

/** How many subsets of `playerCount` players have between 1 and `order` members. */
function subsetCount(playerCount: number, order: number): number {
  return sum(range(Math.min(order, playerCount)).map((below) => binomial(playerCount, below + 1)));
}

/** Refuses an order at which `needs` passes `most`, and names the highest that fits. */
export function checkOrder(
  playerCount: number,
  order: number,
  most: number,
  needs: (order: number) => number,
): void {
  if (needs(order) <= most) return;
  const highest = range(order).findIndex((fits) => needs(fits + 1) > most);
  const count = Math.round(subsetCount(playerCount, order));
  const subsets = count < 1e12 ? countOf(count, 'subset') : 'over a trillion subsets';
  throw new InputError(
    `${countOf(playerCount, 'feature')} have ${subsets} up to order ${order}, too many to keep in memory. ` +
      `Choose order ${highest} or less, or group features.`,
  );
}

/**
 * Numbers the subsets of 1 to `order` players: by size, then by last member, then by the one before it.
 * A subset's number is its place. A single player's place is the player.
 */
export class Subsets {
  /** No more than there are players. */
  readonly order: number;
  readonly count: number;
  /** The first place for each size, and then `count`. */
  readonly starts: Int32Array;
  /** `steps[size][player]` is how far a place moves when a subset grows to `size` by a new last player. */
  readonly steps: Int32Array[];

  constructor(
    readonly playerCount: number,
    order: number,
  ) {
    if (!Number.isInteger(order) || order < 1)
      throw new InputError(`The order of interactions is ${order}. Choose a whole number, 1 or more.`);
    this.order = Math.min(order, playerCount);
    checkOrder(playerCount, this.order, MOST_SUBSETS, (tried) => subsetCount(playerCount, tried));
    this.count = subsetCount(playerCount, order);
    this.starts = Int32Array.from(range(this.order + 2), (size) => subsetCount(playerCount, size - 1));
    this.steps = range(this.order + 1).map((size) =>
      Int32Array.from(range(size && playerCount), (player) => {
        const earlier = player < size ? 0 : binomial(player, size);
        return this.starts[size] - this.starts[size - 1] + earlier;
      }),
    );
  }

  /** `members` are in rising order. */
  placeOf(members: readonly number[]): number {
    return members.reduce((place, player, before) => place + this.steps[before + 1][player], 0);
  }

  sizeAt(place: number): number {
    return this.starts.findLastIndex((start) => start <= place);
  }

  membersAt(place: number): number[] {
    const members: number[] = [];
    let player = this.playerCount - 1;
    for (let size = this.sizeAt(place); size > 0; size--, player--) {
      while (place - this.steps[size][player] < this.starts[size - 1]) player--;
      place -= this.steps[size][player];
      members.unshift(player);
    }
    return members;
  }

  /**
   * Writes the places of all subsets of `members`, which are in rising order, and returns how many there
   * are. They come in the order that they would have if those were the only players.
   */
  within(members: ArrayLike<number>, places: Int32Array): number {
    let end = 0;
    for (; end < members.length; end++) places[end] = members[end];
    for (let size = 2, smaller = 0; size <= this.order; size++) {
      const start = end;
      const steps = this.steps[size];
      // Of the subsets that are one smaller, the first `before` end ahead of the member `last`.
      for (let last = size - 1, before = 1; last < members.length; last++) {
        const step = steps[members[last]];
        for (let at = 0; at < before; at++) places[end++] = places[smaller + at] + step;
        before = (before * (last + 1)) / (last + 2 - size);
      }
      smaller = start;
    }
    return end;
  }

  /** As `within`, in a new array. */
  placesWithin(members: ArrayLike<number>): Int32Array {
    const places = new Int32Array(subsetCount(members.length, this.order));
    this.within(members, places);
    return places;
  }
}
