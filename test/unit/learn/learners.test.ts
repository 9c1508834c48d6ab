import { describe, expect, test } from 'vitest';
import { LEARNERS } from '../../../src/learn/learners/catalog';
import { distancesTo, placeRows } from '../../../src/learn/learners/distances';
import { pickExamples } from '../../../src/learn/learners/learner';
import { fitLogistic, fitRidge, predictLinear } from '../../../src/learn/linear/fit';
import { Random } from '../../../src/math/random';
import { indexOfLargest, mean, range, sum } from '../../../src/math/vectors';
import { placeShares, smallLesson } from '../../support/lessons';
import { expectClose } from '../../support/numbers';

const CASES = Object.keys(LEARNERS).flatMap((name) =>
  (name === 'logistic' ? [3] : [1, 3]).map((outputs) => [name, outputs]),
);

describe.each(CASES)('%s with %i outputs', (name, outputs) => {
  const lesson = smallLesson(0, { count: 40, outputs });
  const learner = LEARNERS[name](lesson);

  test('depends on the rows alone: not on their order, on other rows, or on how they were added', async () => {
    const rows = new Random(1).shuffle(range(40)).slice(0, 25);
    const fit = learner.fit(rows.slice(0, 4));
    await fit.predict();
    fit.copy().add(39);
    for (const row of rows.slice(4)) fit.add(row);
    const alone = LEARNERS[name]({ ...lesson, training: pickExamples(lesson.training, rows.toReversed()) });
    expectClose(
      await fit.predict(),
      [...(await alone.fit(range(25)).predict())],
      name === 'logistic' ? 2e-3 : 1e-8,
    );
  });

  test('guesses blindly from no rows, and follows rows of one label', async () => {
    const guess = outputs > 1 ? 1 / 3 : mean(lesson.reference.labels);
    expectClose(await learner.fit([]).predict(), new Array(6 * outputs).fill(guess), 1e-12);
    const [label] = lesson.training.labels;
    const predictions = await learner.fit([0]).predict();
    const answers = range(6).map((row) =>
      outputs > 1 ? indexOfLargest(predictions.subarray(3 * row, 3 * row + 3)) : predictions[row],
    );
    expectClose(answers, new Array(6).fill(label), 0.01);
  });
});

test.each(range(5))('neighbours share tied places: %i', async (seed) => {
  const lesson = smallLesson(seed, { count: 20, outputs: 1 });
  const truth = range(6).map((query) =>
    sum(placeShares(lesson, range(20), query).map((share, row) => (share * lesson.training.labels[row]) / 3)),
  );
  expectClose(await LEARNERS.neighbours(lesson).fit(range(20)).predict(), truth, 1e-12);
});

test('distances count differing categories, however many columns and codes there are', () => {
  const random = new Random(0);
  const sizes = [2, 3, 200, 255, 900, 5, 2];
  const rowsOf = (count) => ({
    count,
    width: 7,
    cells: Float64Array.from(range(7 * count), (at) => random.below(sizes[at % 7])),
  });
  const [many, few] = [rowsOf(600), rowsOf(10)];
  const [points, asked] = placeRows([many, few], few, new Array(7).fill(true));
  for (const query of range(10)) {
    const truth = range(600).map(
      (row) => range(7).filter((at) => many.cells[7 * row + at] !== few.cells[7 * query + at]).length,
    );
    expect([...distancesTo(points)(asked, query)]).toEqual(truth);
  }
});

test.each([1, 3])('the linear learner for %i outputs agrees with the dense solver', async (outputs) => {
  const small = smallLesson(5, { count: 60, outputs });
  const lesson = { ...small, reference: small.training };
  const { rows, labels } = lesson.training;
  const options = { categorical: lesson.categorical, ridge: 1 };
  const model = await (outputs > 1
    ? fitLogistic(rows, labels, outputs, options)
    : fitRidge(rows, labels, options));
  const learner = outputs > 1 ? await LEARNERS.logistic(lesson).warmed() : LEARNERS.ridge(lesson);
  expectClose(await learner.fit(range(60)).predict(), [...predictLinear(model, lesson.queries)], 1e-3);
});

test('boosting started warm on all rows ends where it does cold', async () => {
  const learner = LEARNERS.boosting(smallLesson(6, { count: 60, outputs: 1 }));
  const warm = await learner.warmed();
  expectClose(await warm.fit(range(60)).predict(), [...(await learner.fit(range(60)).predict())], 1e-6);
});
