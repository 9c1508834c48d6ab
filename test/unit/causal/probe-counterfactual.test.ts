import { expect, test } from 'vitest';
import { confoundedArrows, propagate } from '../../../src/causal/structural/counterfactual';
import { fitGenerated, graphOf, listsOf, rowsOf } from '../../support/structural';

/** The row after each of its copies has had the cells that differ set. */
async function follow(model, row, ...copies) {
  const changed = rowsOf(copies);
  await propagate(model, rowsOf([row]), changed, (copy, slot) => !Object.is(copies[copy][slot], row[slot]));
  return listsOf(changed);
}

const near = (values) => values.map((value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, 0.7)));

test('a change flows down a chain with the own noise, and not up', async () => {
  const model = await fitGenerated(graphOf('XMY', 'X->M M->Y'), (random) => {
    const x = random.normal();
    const m = 2 * x + random.normal();
    return [x, m, random.normal() - m];
  });
  expect(await follow(model, [0, 1, 2], [1, 1, 2], [0, 3, 2])).toEqual([near([1, 3, 0]), near([0, 3, 0])]);
  expect((await follow(model, [0, NaN, 2], [1, NaN, 2]))[0]).toEqual([1, NaN, 2]);
});

test('a hidden confounder keeps its value', async () => {
  const model = await fitGenerated(graphOf('XAB', 'X->A X->B A<->B'), (random) => {
    const [x, hidden] = [random.normal(), random.normal()];
    return [x, x + hidden, 2 * x + 3 * hidden + 0.1 * random.normal()];
  });
  expect(await follow(model, [0, 1, 3], [1, -1, 3], [0, -1, 3])).toEqual([near([1, -1, 5]), [0, -1, 3]]);
  expect(confoundedArrows(model)).toEqual([]);
  expect(confoundedArrows({ graph: graphOf('AB', 'A->B A<->B') })).toEqual(['A -> B']);
});

test('a category changes only when its chances move past the middle of its noise', async () => {
  const generate = (random) => {
    const x = 2 * random.normal();
    return [x, Number(random.next() < 1 / (1 + Math.exp(-x)))];
  };
  const model = await fitGenerated(graphOf('XY', 'X->Y'), generate, { kinds: ['number', 'category'] });
  // From even chances, a 0 has noise 1/4, and turns into 1 when that has a chance of 3/4, at x = ln 3.
  const moved = await follow(model, [0, 0], [-3, 0], [0.8, 0], [1.4, 0]);
  expect(moved.map(([, y]) => y)).toEqual([0, 0, 1]);
});
