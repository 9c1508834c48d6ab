import { binomial } from '../../math/counting';
import type { Random } from '../../math/random';
import { addOuter, factorOf, inverseFrom } from '../../math/triangular';
import { addScaled, dot, range, sum } from '../../math/vectors';

/** Coalitions, and the linear map from their worths to Shapley values. */
export interface Plan {
  playerCount: number;
  /** The empty one, the full one, and then pairs of a coalition and its complement. */
  coalitions: number[][];
  /** For each coalition, what a unit of its worth adds to each player's value. */
  effects: Float64Array[];
  pairs: Pair[];
  /** The inverse of the regression's normal matrix, among values with a fixed sum. */
  inverse: number[][];
  /** It holds every coalition, so nothing is left to sampling. */
  isComplete: boolean;
}

interface Pair {
  members: number[];
  weight: number;
  isDrawn: boolean;
}

export const [EMPTY, FULL, FIRST_PAIR] = [0, 1, 2];
/** With fewer, the errors could not be estimated. */
const FEWEST_PER_PLAYER = 6;

/** All coalitions if they are no more than `most`. The constrained least squares are then Shapley's formula. */
export function planCoalitions(playerCount: number, most: number, random: Random): Plan {
  const count = Math.max(most, FEWEST_PER_PLAYER * playerCount);
  const isComplete = 2 ** playerCount <= count;
  const pairs = isComplete
    ? allPairs(playerCount)
    : drawPairs(playerCount, Math.floor(count / 2) - 1, random);
  const players = range(playerCount);

  // Centred rows say nothing of the values' sum. The constant fills that gap, and is taken out again.
  const centred = pairs.map(({ members }) => {
    const row = new Float64Array(playerCount).fill(-members.length / playerCount);
    for (const member of members) row[member]++;
    return row;
  });
  const normal = new Float64Array(playerCount ** 2).fill(1 / playerCount);
  pairs.forEach(({ weight }, at) => addOuter(normal, centred[at], 2 * weight));
  const flat = inverseFrom(factorOf(normal, 0)).map((value) => value - 1 / playerCount);
  const inverse = players.map((player) => flat.slice(player * playerCount, (player + 1) * playerCount));

  const full = new Float64Array(playerCount).fill(1 / playerCount);
  const effects = pairs.flatMap(({ members, weight }, at) => {
    const effect = Float64Array.from(inverse, (row) => weight * dot(row, centred[at]));
    addScaled(full, effect, 1 - (2 * members.length) / playerCount);
    return [effect, effect.map((value) => -value)];
  });
  return {
    playerCount,
    coalitions: [
      [],
      players,
      ...pairs.flatMap(({ members }) => [members, complementOf(members, playerCount)]),
    ],
    effects: [full.map((value) => -value), full, ...effects],
    pairs,
    inverse: inverse.map((row) => [...row]),
    isComplete,
  };
}

export function valuesFrom({ playerCount, effects }: Plan, worths: Float64Array): Float64Array {
  const values = new Float64Array(playerCount);
  effects.forEach((effect, at) => addScaled(values, effect, worths[at]));
  return values;
}

export function complementOf(members: number[], playerCount: number): number[] {
  const inside = new Set(members);
  return range(playerCount).filter((player) => !inside.has(player));
}

/** The Shapley kernel's weight of all coalitions of one size. */
const massOf = (size: number, playerCount: number): number =>
  (playerCount - 1) / (size * (playerCount - size));

function allPairs(playerCount: number): Pair[] {
  return range(2 ** (playerCount - 1) - 1).map((index) => {
    const members = range(playerCount).filter((player) => ((index + 1) >> player) & 1);
    const weight = massOf(members.length, playerCount) / binomial(playerCount, members.length);
    return { members, weight, isDrawn: false };
  });
}

/** Every single player, which keeps the regression solvable. The rest are drawn by their weight, and so weigh 1. */
function drawPairs(playerCount: number, count: number, random: Random): Pair[] {
  const masses = range(playerCount - 3).map((index) => massOf(index + 2, playerCount));
  const draws = count - playerCount;
  const weight = (2 * draws * massOf(1, playerCount)) / (playerCount * sum(masses));
  const singles = range(playerCount).map((player) => ({ members: [player], weight, isDrawn: false }));
  const drawn = range(draws).map(() => {
    let rest = random.next() * sum(masses);
    const size =
      2 +
      Math.max(
        0,
        masses.findIndex((mass) => (rest -= mass) < 0),
      );
    return { members: random.sample(playerCount, size), weight: 1, isDrawn: true };
  });
  return [...singles, ...drawn];
}
