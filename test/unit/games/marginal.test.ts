import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runPlans } from '../../../src/estimators/plans';
import { drawPlan, permutationDesign } from '../../../src/estimators/shapley/design';
import { regressionDesign } from '../../../src/estimators/shapley/regression-design';
import { marginalGame } from '../../../src/games/marginal';
import { withScratchRows } from '../../../src/games/scratch';
import { Random } from '../../../src/math/random';
import { range } from '../../../src/math/vectors';
import { emptyRows } from '../../../src/models/rows';

test('coalitions in pairs give the model the rows that their flags describe', async () => {
  const property = fc.asyncProperty(fc.integer({ min: 1, max: 14 }), fc.nat(), async (playerCount, seed) => {
    const random = new Random(seed);
    // Some players have several columns, and some cells are the same in both rows.
    const owners = Int32Array.from(
      random.shuffle([...range(playerCount), ...range(3).map(() => random.below(playerCount))]),
    );
    const [row, background] = [1, 4].map((count) => {
      const rows = emptyRows(count, owners.length);
      return { ...rows, cells: rows.cells.map(() => [NaN, 0, -0, 1, 2.5][random.below(5)]) };
    });
    const calls: number[][] = [];
    const score = ({ count, cells }) => (calls.push([...cells]), Promise.resolve(new Float64Array(count)));
    const backgroundScores = new Float64Array(4);
    const game = await marginalGame({ score, owners, playerCount, background, backgroundScores }, row);

    const plans = range(4).map((part) => {
      const players = game.activePlayers(part);
      const seats = players.length;
      const design = seats > 7 ? regressionDesign(seats, 4 * seats) : permutationDesign(seats);
      return drawPlan(game, part, players, design, random, () => undefined);
    });
    const expected = plans.flatMap(({ part, size, write }) => {
      const members = new Uint8Array(size * playerCount);
      write(members);
      return range(size).flatMap((index) =>
        [...owners].map((player, column) =>
          members[index * playerCount + player]
            ? row.cells[column]
            : background.cells[part * row.width + column],
        ),
      );
    });
    await runPlans(game, plans, () => Promise.resolve());
    expect(calls.slice(1).flat()).toEqual(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test('jobs that take turns never share scratch rows', async () => {
  const fillAndWait = (value: number) =>
    withScratchRows(4, 2, async ({ cells }) => {
      cells.fill(value);
      await new Promise(setImmediate);
      return [...new Set(cells)];
    });
  await fillAndWait(0);
  expect(await Promise.all([1, 2, 3].map(fillAndWait))).toEqual([[1], [2], [3]]);
});
