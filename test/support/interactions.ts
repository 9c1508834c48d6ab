import { Matrix, solve } from 'ml-matrix';
import { Subsets } from '../../src/estimators/interactions/subsets';
import { binomial, bitCount } from '../../src/math/counting';
import { range, sum } from '../../src/math/vectors';

export const INDICES = ['sii', 'k-sii', 'sti', 'fsi', 'banzhaf'];

export const ask = (playerCount, order, ...indices) => ({
  subsets: new Subsets(playerCount, order),
  indices: indices.length > 0 ? indices : INDICES,
});

const BERNOULLI = [1, -1 / 2, 1 / 6, 0, -1 / 30, 0, 1 / 42];

/** Each index from its definition, term by term, by place. `worth` takes one flag for each player. */
export function bruteForceInteractions({ subsets, indices }, worth) {
  const { playerCount: count, order } = subsets;
  const all = range(2 ** count);
  const worths = all.map((mask) => worth(range(count).map((player) => (mask >> player) & 1)));
  const masks = range(subsets.count).map((place) =>
    sum(subsets.membersAt(place).map((player) => 2 ** player)),
  );
  const inside = (mask) => all.filter((other) => (other & mask) === other);
  const weighed = (weightOf) =>
    masks.map((mask) => {
      const own = inside(mask);
      const derivative = (rest) =>
        sum(own.map((part) => (-1) ** bitCount(mask ^ part) * worths[rest | part]));
      return sum(
        inside(all.length - 1 - mask).map(
          (rest) => weightOf(bitCount(mask), bitCount(rest)) * derivative(rest),
        ),
      );
    });
  const definitions = {
    sii: () => weighed((size, rest) => 1 / ((count - size + 1) * binomial(count - size, rest))),
    sti: () =>
      weighed((size, rest) => (size < order ? +(rest === 0) : size / (count * binomial(count - 1, rest)))),
    banzhaf: () => weighed((size) => 2 ** (size - count)),
    'k-sii': () => {
      const sii = definitions.sii();
      const gain = (mask, larger, at) =>
        (larger & mask) === mask ? BERNOULLI[bitCount(larger ^ mask)] * sii[at] : 0;
      return masks.map((mask) => sum(masks.map((larger, at) => gain(mask, larger, at))));
    },
    // Least squares under the Shapley kernel, with a multiplier that makes the values add up.
    fsi: () => {
      const kernel = (size) => (size % count === 0 ? 0 : 1 / (binomial(count, size) * size * (count - size)));
      const over = (mask, term) =>
        sum(all.map((other) => ((other & mask) === mask ? kernel(bitCount(other)) * term(other) : 0)));
      const gram = masks.map((one) => [...masks.map((other) => over(one | other, () => 1)), 1]);
      const moments = masks.map((mask) => over(mask, (other) => worths[other] - worths[0]));
      const system = new Matrix([...gram, [...masks.map(() => 1), 0]]);
      return solve(system, Matrix.columnVector([...moments, worths.at(-1) - worths[0]]))
        .to1DArray()
        .slice(0, -1);
    },
  };
  return indices.flatMap((index) => definitions[index]());
}

/** Teams of one to four players, so three-way interactions too. Each part leaves out the teams of `idle` players. */
export function smallTeams(playerCount, partCount, random, idle = 0) {
  const teams = range(3 * playerCount).map(() => ({
    players: random.sample(playerCount, 1 + random.below(4)),
    worth: random.normal(),
  }));
  const parts = range(partCount).map(() => {
    const isIdle = range(playerCount).map(() => random.next() < idle);
    return teams
      .filter(({ players }) => !players.some((player) => isIdle[player]))
      .map(({ players, worth }) => ({ players, worth: worth * (1 + random.normal()) }));
  });
  return { teams, parts };
}
