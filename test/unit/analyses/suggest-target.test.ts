import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Loader } from '../../../src/analyses/setup/loader';
import { suggestTarget } from '../../../src/analyses/setup/suggest-target';
import { fixture, scratchFolder } from '../../support/cli';

const file = scratchFolder();

async function suggest(model, data) {
  const [loader, sources] = [new Loader(), { model, data }];
  return suggestTarget(await loader.model(sources), await loader.table(data), sources);
}

function rearranged(name, change) {
  const lines = readFileSync(fixture(name).file('data.csv'), 'utf8').trim().split('\n');
  return file(`${name}.csv`, lines.map((line, at) => change(line.split(','), at).join()).join('\n'));
}

test.each(['xgboost-regressor', 'logistic-multinomial', 'torch-one-logit', 'columns-mixed-trees'])(
  'finds the target of %s in the middle of the table',
  async (name) => {
    const data = rearranged(name, (cells) => cells.toSpliced(2, 0, cells.at(-1)).slice(0, -1));
    expect((await suggest(fixture(name).file('model.onnx'), data)).target).toBe(
      fixture(name).expected.target,
    );
  },
);

test('asks when no column is what the model predicts, and offers the last one first', async () => {
  const data = rearranged('xgboost-regressor', (cells, at) => [
    ...cells.slice(0, -1),
    at === 0 ? 'id' : 1e6 + at,
  ]);
  expect(await suggest(fixture('xgboost-regressor').file('model.onnx'), data)).toMatchObject({
    candidates: expect.toSatisfy(([first]) => first === 'id'),
    target: undefined,
    isNeeded: true,
  });
});

test('needs none when the table holds only features', async () => {
  const data = rearranged('xgboost-regressor', (cells) => cells.slice(0, -1));
  expect(await suggest(fixture('xgboost-regressor').file('model.onnx'), data)).toEqual({
    candidates: [],
    isNeeded: false,
  });
});
