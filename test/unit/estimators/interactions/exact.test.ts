import fc from 'fast-check';
import { expect, test } from 'vitest';
import { teamGame, teamValues } from '../../../../bench/support/unanimity';
import { BudgetTooSmall } from '../../../../src/estimators/estimate';
import { exactInteractions } from '../../../../src/estimators/interactions/exact';
import { sizeWeights } from '../../../../src/estimators/interactions/indices';
import { Subsets } from '../../../../src/estimators/interactions/subsets';
import { Random } from '../../../../src/math/random';
import { mean, range, sum } from '../../../../src/math/vectors';
import { control, formulaGame } from '../../../support/games';
import { ask, bruteForceInteractions, INDICES, smallTeams } from '../../../support/interactions';
import { expectClose } from '../../../support/numbers';

const exact = async (game, question) => (await exactInteractions(game, question, control(1e7))).values;
const unanimity = (playerCount, size) =>
  formulaGame(playerCount, 1, (flags) => +range(size).every((player) => flags[player]));

test('every subset has one place, and those within a set are found in order', () => {
  const subsets = new Subsets(7, 4);
  const all = range(subsets.count).map((place) => subsets.membersAt(place));
  expect(new Set(all.map(String)).size).toBe(7 + 21 + 35 + 35);
  expect(all.map((members) => subsets.placeOf(members))).toEqual(range(subsets.count));
  const set = [0, 2, 3, 5, 6];
  const within = range(subsets.count).filter((place) => all[place].every((player) => set.includes(player)));
  expect([...subsets.placesWithin(set)]).toEqual(within);
});

test('an order that would not fit is refused, with the highest that would', () => {
  expect(() => new Subsets(108, 4)).toThrow(/108 features have 5,569,137 subsets.*order 3 or less/);
  expect(() => new Subsets(2000, 900)).toThrow(/over a trillion.*order 1 or less/);
  expect(() => new Subsets(5, 0)).toThrow(/1 or more/);
  expect(new Subsets(3, 9).order).toBe(3);
});

test.each(INDICES)('the weights of %s sum to 1, also for wide games', (index) => {
  for (const others of [0, 1, 5, 2000])
    for (const size of [1, 2, 3]) expect(sum(sizeWeights(index, 3, size, others))).toBeCloseTo(1, 8);
});

test('a unanimity game has its closed forms, and nothing outside its team', async () => {
  for (const size of [2, 3, 4, 5]) {
    const question = ask(7, 2, 'sii', 'sti', 'banzhaf', 'fsi');
    const values = await exact(unanimity(7, size), question);
    const byIndex = (pair) => range(4).map((at) => values[at * 28 + question.subsets.placeOf(pair)]);
    const fsi = [1, 0.5, 0.3, 0.2][size - 2];
    expectClose(byIndex([0, 1]), [1 / (size - 1), 2 / (size * (size - 1)), 2 ** (2 - size), fsi], 1e-12);
    expectClose(byIndex([0, 6]), [0, 0, 0, 0], 1e-12);
  }
});

test('a team of three has Shapley values 1/3, pairs 1/2 and k-SII singles -1/6', async () => {
  const values = await exact(unanimity(3, 3), ask(3, 2, 'sii', 'k-sii'));
  expectClose(
    values,
    [1 / 3, 1 / 2, -1 / 6, 1 / 2].flatMap((value) => [value, value, value]),
    1e-12,
  );
});

test('every index equals its definition on random games with parts and inactive players', async () => {
  const sizes = [fc.nat(), fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 6 })];
  const property = fc.asyncProperty(...sizes, async (seed, count, order) => {
    const random = new Random(seed);
    const actives = range(4).map(() => range(count).filter(() => random.next() < 0.8));
    const tables = actives.map(() => range(2 ** count).map(() => random.normal()));
    const worth = (flags, part) => tables[part][sum(actives[part].map((player) => flags[player] << player))];
    const game = formulaGame(count, 4, worth, (part) => actives[part]);
    const question = ask(count, order);
    const truth = bruteForceInteractions(question, (flags) =>
      mean(range(4).map((part) => worth(flags, part))),
    );
    expectClose(await exact(game, question), truth, 1e-9);
    expect(game.evaluations).toBe(sum(actives.map(({ length }) => Math.max(0, 2 ** length - 2))));
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test('k-SII, STI and FSI add up to the whole, across several batches', async () => {
  const { parts } = smallTeams(14, 3, new Random(1), 0.05);
  const game = teamGame(14, parts);
  const question = ask(14, 3, 'sii', 'k-sii', 'sti', 'fsi');
  const { count } = question.subsets;
  const values = await exact(game, question);
  expectClose(values.subarray(0, count), teamValues(parts, question.subsets, 'sii'), 1e-10);
  for (const at of [1, 2, 3])
    expect(sum(values.subarray(at * count, (at + 1) * count))).toBeCloseTo(mean(game.full), 9);
  await expect(exactInteractions(game, question, control(100))).rejects.toThrow(BudgetTooSmall);
});
