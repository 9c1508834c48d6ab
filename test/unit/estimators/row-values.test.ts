import { expect, test } from 'vitest';
import { knnShapleySums } from '../../../src/estimators/rows/knn-shapley';
import { leaveOneOut } from '../../../src/estimators/rows/leave-one-out';
import { permutationValues } from '../../../src/estimators/rows/permutation';
import { retrainingGame } from '../../../src/games/retraining/retraining';
import { SCORINGS } from '../../../src/games/retraining/scores';
import { LEARNERS } from '../../../src/learn/learners/catalog';
import { pickExamples } from '../../../src/learn/learners/learner';
import { Random } from '../../../src/math/random';
import { mean, range, sum } from '../../../src/math/vectors';
import { placeShares, smallLesson } from '../../support/lessons';
import { bruteForceShapley, expectClose } from '../../support/numbers';

const checkpoint = async () => {};
const membersOf = (flags) => range(flags.length).filter((row) => flags[row]);
const gameOf = (lesson, name, players = lesson.training.rows.count) =>
  retrainingGame({
    learner: LEARNERS[name](lesson),
    score: (predictions) => SCORINGS['squared-error'](lesson.reference.labels, predictions).value,
    players,
    checkpoint,
  });
const control = (changes) => ({
  permutations: 600,
  budget: Infinity,
  tolerance: 0,
  random: new Random(0),
  ...changes,
});

test.each(range(18))(
  'KNN-Shapley equals brute force, with ties and several validation rows: %i',
  async (seed) => {
    const lesson = smallLesson(seed, { outputs: 1 + (seed % 3), neighbours: [1, 2, 3, 5, 9][seed % 5] });
    const { training, reference, outputs, neighbours } = lesson;
    const variance = mean(reference.labels.map((label) => (label - mean(reference.labels)) ** 2));
    const match = (a, b) => (outputs > 1 ? Number(a === b) : Math.exp(-((a - b) ** 2) / variance));
    const truth = bruteForceShapley(7, (flags) => {
      const members = membersOf(flags);
      const terms = [...reference.labels].flatMap((label, query) =>
        placeShares(lesson, members, query).map(
          (share, at) => share * match(training.labels[members[at]], label),
        ),
      );
      return sum(terms) / neighbours;
    });
    expectClose(await knnShapleySums(lesson, reference), truth, 1e-12);
  },
);

test('KNN-Shapley sums over many rows are those of the rows alone, and each row is reported', async () => {
  const lesson = smallLesson(3, { count: 70 });
  const truth = new Float64Array(70);
  for (const row of range(70)) {
    const own = await knnShapleySums(lesson, pickExamples(lesson.training, [row]));
    own.forEach((value, at) => (truth[at] += value));
  }
  let done = 0;
  expectClose(await knnShapleySums(lesson, lesson.training, (count) => (done += count)), truth, 1e-12);
  expect(done).toBe(70);
});

test('permutations are within their errors of brute force, and share out the whole gain', async () => {
  const game = gameOf(smallLesson(1, { count: 5 }), 'neighbours');
  const worths = new Map();
  for (const mask of range(32)) {
    const members = range(5).filter((row) => (mask >> row) & 1);
    worths.set(members.join(), await game.walk(members).worth());
  }
  const truth = bruteForceShapley(5, (flags) => worths.get(membersOf(flags).join()));
  const { values, standardErrors, evaluations } = await permutationValues(game, control({}));
  truth.forEach((value, row) => expect(Math.abs(values[row] - value)).toBeLessThan(4 * standardErrors[row]));
  expect(Math.max(...standardErrors)).toBeLessThan(0.03);
  expect(sum(values)).toBeCloseTo(sum(truth), 10);
  expect(evaluations).toBe(1 + 600 * 5);
});

test('truncation saves refits, and misses no more of the gain than it allows', async () => {
  const game = gameOf(smallLesson(2, { count: 300, outputs: 1 }), 'ridge');
  const gain = (await game.walk(range(300)).worth()) - (await game.walk().worth());
  const { values, evaluations } = await permutationValues(
    game,
    control({ permutations: 5, truncation: 0.5 }),
  );
  expect(evaluations).toBeLessThan(5 * 300);
  expect(Math.abs(sum(values) - gain)).toBeLessThanOrEqual(0.5 * Math.abs(gain));
});

test.each(Object.keys(LEARNERS))('leave-one-out with %s equals fresh fits', async (name) => {
  const game = gameOf(smallLesson(3, { count: 13 }), name);
  const values = await leaveOneOut(game, checkpoint);
  expect(game.refits).toBe(14);
  const without = (row) => game.walk(range(13).filter((other) => other !== row)).worth();
  const full = await without(-1);
  expectClose(values, await Promise.all(range(13).map(async (row) => full - (await without(row)))), 1e-3);
});

test('a group is worth what its rows are', async () => {
  const lesson = smallLesson(4);
  const groups = gameOf(lesson, 'neighbours', [
    [0, 3],
    [1, 2],
    [4, 5, 6],
  ]);
  expect(await groups.walk([2, 0]).worth()).toBeCloseTo(
    await gameOf(lesson, 'neighbours').walk([0, 3, 4, 5, 6]).worth(),
    12,
  );
});
