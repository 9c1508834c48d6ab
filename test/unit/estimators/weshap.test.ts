import { describe, expect, it } from 'vitest';
import { exactShapley } from '../../../src/estimators/exact';
import { findNearest, neighbourhoodOf, silhouette } from '../../../src/estimators/rules/nearness';
import { majorityLabels, voteShares } from '../../../src/estimators/rules/votes';
import { voteScores, voteWorths, weShap } from '../../../src/estimators/rules/weshap';
import { Random } from '../../../src/math/random';
import { mean, range, sum } from '../../../src/math/vectors';
import { control, formulaGame } from '../../support/games';

const rest = async () => {};
const votesOf = (rows, classCount) => ({
  rowCount: rows.length,
  ruleCount: rows[0].length,
  classCount,
  cells: Int16Array.from(rows.flat()),
});
const pointsOf = (rows) => ({
  count: rows.length,
  axes: rows[0].map((_, axis) => ({ weight: 1, values: Float64Array.from(rows, (row) => row[axis]) })),
});

describe('WeShap', () => {
  it.each([
    [2, 1, 1, 1 / 2, -1 / 2],
    [2, 2, 1, 11 / 36, -4 / 9],
    [2, 3, 2, 137 / 600, -117 / 400],
    [3, 1, 1, 7 / 12, -5 / 12],
    [3, 2, 1, 13 / 36, -7 / 18],
    [3, 3, 2, 157 / 600, -311 / 1200],
  ])('with %i classes, values %i right and %i wrong votes', (classes, right, wrong, gain, loss) => {
    expect(voteWorths(right, wrong, classes)).toEqual([expect.closeTo(gain, 12), expect.closeTo(loss, 12)]);
  });

  it('charges for votes that are all wrong', () => {
    expect([2, 3].map((classes) => voteWorths(0, 2, classes)[1])).toEqual([-1 / 4, -1 / 6]);
  });

  it.each(range(6))('agrees with every subset of the rules, seed %i', async (seed) => {
    const random = new Random(seed);
    const classes = 2 + (seed % 3);
    // The last two rules are a copy of the first, and a silent one.
    const rows = range(12)
      .map(() => range(4).map(() => random.below(classes + 1) - 1))
      .map((row) => [...row, row[0], -1]);
    const neighbourhoods = range(5).map(() =>
      neighbourhoodOf(
        { rows: random.sample(12, 4), distances: range(4).map(() => random.next()) },
        random.below(classes),
        4,
        seed % 2 === 1,
      ),
    );
    const chance = (kept, row, label) => {
      const cast = rows[row].filter((vote, rule) => kept[rule] && vote >= 0);
      return cast.length > 0 ? mean(cast.map((vote) => +(vote === label))) : 1 / classes;
    };
    const worth = (kept) =>
      mean(
        neighbourhoods.map(({ rows, weights, label }) =>
          sum(rows.map((row, at) => weights[at] * chance(kept, row, label))),
        ),
      );
    const truth = await exactShapley(formulaGame(6, 1, worth), control(100));
    const { means } = await weShap(votesOf(rows, classes), neighbourhoods, rest);
    const scores = [...(await voteScores(votesOf(rows, classes), neighbourhoods, rest)).values()];
    truth.values.forEach((value, rule) => {
      expect(means[rule]).toBeCloseTo(value, 12);
      expect(sum(scores.map((row) => row[rule]))).toBeCloseTo(value, 12);
    });
    expect([means[4], means[5]]).toEqual([means[0], 0]);
  });

  it('counts majorities, coverage, overlap and conflict', () => {
    const votes = votesOf(
      [
        [0, -1, -1],
        [0, 1, 1],
        [0, 1, -1],
        [-1, -1, -1],
      ],
      2,
    );
    expect([...majorityLabels(votes)]).toEqual([0, 1, NaN, NaN]);
    expect(voteShares(votes)).toEqual({
      coverage: [0.75, 0.5, 0.25],
      overlap: [0.5, 0.5, 0.25],
      conflict: [0.5, 0.5, 0.25],
    });
  });
});

describe('nearness', () => {
  const points = pointsOf([
    [3, 4],
    [-3, -4],
    [4, -3],
    [-4, 3],
  ]);

  it.each([
    ['euclidean', [5, Math.sqrt(125), Math.sqrt(125)]],
    ['manhattan', [7, 13, 15]],
    ['cosine', [0, 1, 1]],
  ])('measures %s distances, and breaks ties by row', async (distance, expected) => {
    const [{ rows, distances }] = await findNearest(points, pointsOf([[6, 8]]), 3, distance, rest);
    expect(rows).toEqual([0, 2, 3]);
    expect(distances).toEqual(expected.map((value) => expect.closeTo(value, 5)));
  });

  it('has the silhouette of its definition', async () => {
    const { value } = await silhouette(
      pointsOf([[0], [2], [10], [12]]),
      Float64Array.of(0, 0, 1, 1),
      'euclidean',
      rest,
    );
    expect(value).toBeCloseTo((9 / 11 + 7 / 9) / 2, 6);
  });
});
