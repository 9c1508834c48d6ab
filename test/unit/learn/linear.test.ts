import { it } from 'vitest';
import { fitLogistic, fitRidge, predictLinear } from '../../../src/learn/linear/fit';
import { Random } from '../../../src/math/random';
import { range } from '../../../src/math/vectors';
import { expectClose } from '../../support/numbers';
import { flip, rowsOf } from '../../support/structural';

it('recovers a line through categories, missing values, and constant and duplicate columns', async () => {
  const random = new Random(1);
  const lists = range(200).map((row) => {
    const number = row % 9 ? 1e6 + random.normal() : NaN;
    return [number, number, 0.1, [7, 3, NaN][row % 3]];
  });
  const truth = ([number, , , code]) =>
    (Number.isNaN(number) ? -4 : 2 * (number - 1e6)) + (code === 3 ? 5 : 0);
  const model = await fitRidge(rowsOf(lists), Float64Array.from(lists, truth), {
    categorical: [false, false, false, true],
  });
  const probes = [...lists, [1e6 + 5, 1e6 + 5, 99, 3]];
  expectClose(predictLinear(model, rowsOf(probes)), probes.map(truth), 1e-3);
});

it('shrinks a slope by the ridge', async () => {
  const model = await fitRidge(rowsOf([[-1], [1]]), Float64Array.of(7, 13), { ridge: 4 });
  expectClose(predictLinear(model, rowsOf([[0], [1]])), [10, 11], 1e-12);
});

it('recovers logistic probabilities', async () => {
  const random = new Random(1);
  const chanceOf = ([a, b]) => 1 / (1 + Math.exp(1 - 2 * a + b));
  const lists = range(8000).map(() => [random.normal(), random.normal()]);
  const model = await fitLogistic(
    rowsOf(lists),
    Float64Array.from(lists, (list) => flip(random, chanceOf(list))),
    2,
  );
  const probes = lists.slice(0, 20);
  expectClose(
    predictLinear(model, rowsOf(probes)),
    probes.map((list) => [1 - chanceOf(list), chanceOf(list)]),
    0.03,
  );
});

it('gives each category the shares of its classes, and next to nothing to a class without rows', async () => {
  const labels = Float64Array.from(
    range(800),
    (row) => (row % 2 ? [0, 1, 2, 2] : [0, 0, 0, 1])[(row >> 1) % 4],
  );
  const model = await fitLogistic(rowsOf(range(800).map((row) => [row % 2])), labels, 4, {
    categorical: [true],
  });
  expectClose(predictLinear(model, rowsOf([[0], [1]])), [0.75, 0.25, 0, 0, 0.25, 0.25, 0.5, 0], 3e-3);
});
