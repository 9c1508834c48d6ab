import type { Control } from '../../../src/estimators/estimate';
import type { Game } from '../../../src/games/game';
import { Random } from '../../../src/math/random';
import { range } from '../../../src/math/vectors';

export type Worth = (flags: ArrayLike<number>, part: number) => number;

/** A game from a formula. It counts its evaluations. */
export function gameOf(playerCount: number, partCount: number, worth: Worth, drawn = false) {
  const ends = (flag: number) =>
    Float64Array.from(range(partCount), (part) => worth(new Uint8Array(playerCount).fill(flag), part));
  const game: Game & { spent: number } = {
    playerCount,
    partCount,
    drawn,
    spent: 0,
    empty: ends(0),
    full: ends(1),
    activePlayers: () => range(playerCount),
    evaluate: async ({ count, members, parts }) => {
      game.spent += count;
      return new Float64Array(count).map((_, index) =>
        worth(members.subarray(index * playerCount, (index + 1) * playerCount), parts[index]),
      );
    },
  };
  return game;
}

export const controlOf = (budget: number, seed = 0, tolerance = 0): Control => ({
  budget,
  tolerance,
  random: new Random(seed, 1),
  checkpoint: async () => {},
});

/** Linear in each input, with three-way effects. */
function model(inputs: number[]): number {
  return inputs.reduce(
    (total, input, at) =>
      total + input * (1 + at / 2 + inputs[(at + 1) % inputs.length] * inputs[(at + 3) % inputs.length]),
    0,
  );
}

/** Absent players are independent and centred, so the game's expectation has them at 0. */
export const expectedWorth = (flags: ArrayLike<number>): number => model(Array.from(flags));

export function noisyGame(playerCount: number, partCount: number, seed: number, drawn = true) {
  const random = new Random(seed, 2);
  const noise = range(partCount).map(() => range(playerCount).map(() => random.normal() / 2));
  const worth: Worth = (flags, part) => model(noise[part].map((value, at) => (flags[at] ? 1 : value)));
  return Object.assign(gameOf(playerCount, partCount, worth, drawn), { worth });
}

/** The share of 95% intervals that hold the truth, over `runs` seeds. */
export async function coverage(
  runs: number,
  run: (seed: number) => Promise<{ values: Float64Array; standardErrors: Float64Array }>,
  truth: ArrayLike<number>,
): Promise<number> {
  let held = 0;
  for (const seed of range(runs)) {
    const { values, standardErrors } = await run(seed);
    held += values.filter((value, at) => Math.abs(value - truth[at]) <= 1.96 * standardErrors[at]).length;
  }
  return held / (runs * truth.length);
}
