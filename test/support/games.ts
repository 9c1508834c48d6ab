import { Random } from '../../src/math/random';
import { range } from '../../src/math/vectors';

/** A game from a formula. `worth(flags, part)` gives one part's worth; `evaluations` counts the calls. */
export function formulaGame(playerCount, partCount, worth, activePlayers = () => range(playerCount)) {
  const ends = (flag) =>
    Float64Array.from(range(partCount), (part) => worth(new Array(playerCount).fill(flag), part));
  const game = {
    playerCount,
    partCount,
    activePlayers,
    empty: ends(0),
    full: ends(1),
    evaluations: 0,
    evaluate: async ({ count, members, parts }) => {
      game.evaluations += count;
      const flagsOf = (index) => members.subarray(index * playerCount, (index + 1) * playerCount);
      return Float64Array.from(parts, (part, index) => worth(flagsOf(index), part));
    },
  };
  return game;
}

/** Each part is a sum of unanimity games, whose members share their worth evenly: that is `truth`. */
export function unanimityGame(playerCount, partCount, seed, { terms = 30, largest = 5 } = {}) {
  const random = new Random(seed);
  const parts = range(partCount).map(() =>
    range(terms).map(() => ({
      team: random.sample(playerCount, 1 + random.below(largest)),
      worth: random.normal() + 0.5,
    })),
  );
  const truth = new Array(playerCount).fill(0);
  for (const { team, worth } of parts.flat())
    for (const player of team) truth[player] += worth / team.length / partCount;
  const worthOf = (flags, part) =>
    parts[part].reduce(
      (total, { team, worth }) => (team.every((player) => flags[player]) ? total + worth : total),
      part,
    );
  return { game: formulaGame(playerCount, partCount, worthOf), truth };
}

export const control = (budget, seed = 0, tolerance = 0) => ({
  budget,
  tolerance,
  random: new Random(seed),
  checkpoint: async () => {},
});
