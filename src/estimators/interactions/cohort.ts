import { binomial } from '../../math/counting';
import { range, sum } from '../../math/vectors';
import type { Group } from './groups';
import { Subsets } from './subsets';

/**
 * The parts with one number of active players. Their coalitions are drawn together and share strata, so
 * a budget too thin to fill the strata of any one part still fills the cohort's.
 */
export class Cohort {
  readonly seats: number;
  /** The cohort's members: for each, its part in the game and its group. */
  readonly parts: number[];
  readonly groupOf: number[];
  /** The subsets of seats. */
  readonly local: Subsets;

  constructor(
    readonly groups: Group[],
    readonly subsets: Subsets,
  ) {
    this.seats = groups[0].players.length;
    this.parts = groups.flatMap(({ parts }) => parts);
    this.groupOf = groups.flatMap(({ parts }, group) => parts.map(() => group));
    this.local = new Subsets(this.seats, subsets.order);
  }

  playersOf(member: number): number[] {
    return this.groups[this.groupOf[member]].players;
  }

  /** For each subset of players, in how many of the cohort's parts all of them are active. */
  countHolders(): Int32Array {
    const holders = new Int32Array(this.subsets.count);
    for (const { players, parts } of this.groups)
      for (const place of this.subsets.placesWithin(players)) holders[place] += parts.length;
    return holders;
  }
}

export function formCohorts(groups: Group[], subsets: Subsets): Cohort[] {
  const seatCounts = [...new Set(groups.map(({ players }) => players.length))];
  return seatCounts.map(
    (seats) =>
      new Cohort(
        groups.filter(({ players }) => players.length === seats),
        subsets,
      ),
  );
}

/** How many strata the subsets have among the coalitions of one size. */
export function strataCount(playerCount: number, order: number): number {
  return sum(
    range(Math.min(order, playerCount)).map((below) => binomial(playerCount, below + 1) * 2 ** (below + 1)),
  );
}
