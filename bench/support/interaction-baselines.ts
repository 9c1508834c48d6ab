import { Matrix, solve } from 'ml-matrix';
import { sizeWeights } from '../../src/estimators/interactions/indices';
import type { Subsets } from '../../src/estimators/interactions/subsets';
import type { Game } from '../../src/games/game';
import { binomial } from '../../src/math/counting';
import type { Random } from '../../src/math/random';
import { range, sum } from '../../src/math/vectors';

/** A value for each place, of which only the pairs' count. The game has one part. */
export type PairEstimator = (
  game: Game,
  subsets: Subsets,
  budget: number,
  random: Random,
) => Promise<Float64Array>;

async function worthsOf(game: Game, coalitions: number[][]): Promise<Float64Array> {
  const count = coalitions.length;
  const members = new Uint8Array(count * game.playerCount);
  coalitions.forEach((players, at) =>
    players.forEach((player) => (members[at * game.playerCount + player] = 1)),
  );
  const worths = await game.evaluate({ count, members, parts: new Int32Array(count) });
  return worths.map((worth) => worth - game.empty[0]);
}

/** Pair SII from random orders: neighbours in an order give one discrete derivative. */
export const permutationPairs: PairEstimator = async (game, subsets, budget, random) => {
  const totals = new Float64Array(subsets.count);
  const counts = new Float64Array(subsets.count);
  // Neighbouring pairs share coalitions, which are paid for once.
  const cost = 2 * (game.playerCount - 1);
  for (let left = budget; left >= cost; left -= cost) {
    const order = random.shuffle(range(game.playerCount));
    for (const at of range(game.playerCount - 1)) {
      const pair = order.slice(at, at + 2).sort((a, b) => a - b);
      const added = [[], [pair[0]], [pair[1]], pair].map((players) => [...order.slice(0, at), ...players]);
      const [neither, first, second, both] = await worthsOf(game, added);
      totals[subsets.placeOf(pair)] += both - first - second + neither;
      counts[subsets.placeOf(pair)]++;
    }
  }
  return totals.map((total, place) => total / (counts[place] || 1));
};

/** The outer three sizes at each end in full, and the rest by the Shapley kernel; each with how many it stands for. */
function kernelSample(
  count: number,
  budget: number,
  random: Random,
): { players: number[]; copies: number }[] {
  const everyone = range(count);
  const small = everyone.flatMap((last) => [[last], ...range(last).map((first) => [first, last])]);
  const borders = [everyone, ...small, ...small.map((out) => everyone.filter((one) => !out.includes(one)))];
  const sizes = range(count - 5).map((below) => below + 3);
  const mass = sum(sizes.map((size) => 1 / (size * (count - size))));
  const drawn = sizes.flatMap((size) => {
    const draws = Math.floor((budget - borders.length) / (mass * size * (count - size)));
    return range(draws).map(() => ({
      players: random.sample(count, size),
      copies: binomial(count, size) / draws,
    }));
  });
  return [...borders.map((players) => ({ players, copies: 1 })), ...drawn];
}

/** Pair SII by Fumagalli et al.'s SHAP-IQ: a weighted sum of worths, without strata. */
export const shapIqPairs: PairEstimator = async (game, subsets, budget, random) => {
  const others = game.playerCount - 2;
  const sample = kernelSample(game.playerCount, budget, random);
  const worths = await worthsOf(
    game,
    sample.map(({ players }) => players),
  );
  const weights = sizeWeights('sii', 2, 2, others).map((weight, size) => weight / binomial(others, size));
  return new Float64Array(subsets.count).map((_, place) => {
    const pair = subsets.membersAt(place);
    const terms = sample.map(({ players, copies }, at) => {
      const inside = Number(players.includes(pair[0])) + Number(players.includes(pair[1]));
      return (-1) ** inside * (weights[players.length - inside] ?? 0) * copies * worths[at];
    });
    return sum(terms);
  });
};

/** Pair FSI by its definition, a regression weighted by the Shapley kernel. */
export const regressionPairs: PairEstimator = async (game, subsets, budget, random) => {
  const count = game.playerCount;
  const sample = kernelSample(count, budget, random);
  const worths = await worthsOf(
    game,
    sample.map(({ players }) => players),
  );
  const gram = range(subsets.count).map(() => new Float64Array(subsets.count));
  const moments = range(subsets.count).map(() => 0);
  sample.forEach(({ players, copies }, at) => {
    const size = players.length;
    const weight = size === count ? 1e3 : copies / (binomial(count, size) * size * (count - size));
    const places = subsets.placesWithin(players);
    for (const place of places) {
      moments[place] += weight * worths[at];
      for (const other of places) gram[place][other] += weight;
    }
  });
  return Float64Array.from(solve(new Matrix(gram), Matrix.columnVector(moments)).to1DArray());
};
