import type { Game } from '../../games/game';
import { bitCount } from '../../math/counting';
import { range, sum } from '../../math/vectors';
import { writeCoalitions } from '../exact';
import type { Interaction } from './fields';
import { subtractWithout } from '../interactions/exact';

/** All Harsanyi interactions among some players, while the others are present. */
export interface Spectrum {
  /** The worth with none of those players. */
  baseline: number;
  /** The absolute values of all interactions, falling. */
  strengths: Float64Array;
  strongest: Interaction[];
  /** The sum of the strengths for each number of players, from 1. */
  byOrder: number[];
  /** The sum of the signed values, up to each place in that order. */
  runningTotals: Float64Array;
}

const CHUNK = 4096;

/** Evaluates every coalition of `players` in a game of one part, and lists the `listed` strongest interactions. */
export async function spectrumOf(
  game: Game,
  players: number[],
  listed: number,
  checkpoint: () => Promise<void>,
): Promise<Spectrum> {
  const table = new Float64Array(2 ** players.length);
  for (let first = 0; first < table.length; first += CHUNK) {
    await checkpoint();
    const count = Math.min(CHUNK, table.length - first);
    const members = new Uint8Array(count * game.playerCount).fill(1);
    writeCoalitions(members, game.playerCount, players, first);
    table.set(await game.evaluate({ count, members, parts: new Int32Array(count) }), first);
  }
  for (let bit = 1; bit < table.length; bit *= 2) subtractWithout(table, bit);

  const teams = range(table.length)
    .slice(1)
    .sort((a, b) => Math.abs(table[b]) - Math.abs(table[a]));
  const byOrder = players.map(() => 0);
  for (const team of teams) byOrder[bitCount(team) - 1] += Math.abs(table[team]);
  let total = 0;
  return {
    baseline: table[0],
    strengths: Float64Array.from(teams, (team) => Math.abs(table[team])),
    strongest: teams
      .slice(0, listed)
      .filter((team) => table[team] !== 0)
      .map((team) => ({ players: players.filter((_, bit) => (team >> bit) & 1), value: table[team] })),
    byOrder,
    runningTotals: Float64Array.from(teams, (team) => (total += table[team])),
  };
}

/** How many of the strongest interactions it takes to hold a share of all strength. */
export function countHolding({ strengths }: Spectrum, share: number): number {
  let rest = share * sum(strengths);
  let count = 0;
  while (rest > 0 && count < strengths.length) rest -= strengths[count++];
  return count;
}
