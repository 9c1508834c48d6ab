import { readFileSync } from 'node:fs';
import { fromBinary } from '@bufbuild/protobuf';
import { ModelProtoSchema } from 'onnx-buf';
import { describe, expect, test } from 'vitest';
import { UNWATCHED } from '../../../src/analyses/job';
import { harsanyiView } from '../../../src/analyses/learned/harsanyi/view';
import { Loader } from '../../../src/analyses/setup/loader';
import { readInputs } from '../../../src/learn/harsanyi/inputs';
import { harsanyiMlp } from '../../../src/learn/harsanyi/mlp';
import { evaluate, Network } from '../../../src/learn/network/network';
import { input } from '../../../src/learn/network/tensor';
import { Weights } from '../../../src/learn/network/weights';
import { Random } from '../../../src/math/random';
import { range, sum } from '../../../src/math/vectors';
import { attrix, attrixJson, fixture, SAMPLE, scratchFolder } from '../../support/cli';
import { allMasks, shapleyOfTable } from '../../support/harsanyi';
import { expectClose, relativeGap } from '../../support/numbers';
import { node, onnxModel } from '../../support/onnx';

const scratch = scratchFolder();
const EXPLAIN = ['explain', '--method', 'harsanyinet'];
const TINY = ['--epochs', 1, '--units', 12];

/** Normal features, and a model that gives the score 2 x0 x1 + x2. */
function product(name, rowCount, width, labelOf) {
  const random = new Random(3);
  const rows = range(rowCount).map(() => range(width).map(() => Math.fround(random.normal())));
  const header = [...range(width).map((column) => `x${column}`), 'y'];
  const lines = [header, ...rows.map((row) => [...row, labelOf(2 * row[0] * row[1] + row[2])])];
  const pick = (column, factor = 1) => [[width, 1], range(width).map((at) => (at === column ? factor : 0))];
  const nodes = [
    ...['a', 'b', 'c'].map((part) => node('MatMul', ['x', `pick_${part}`], part)),
    node('Mul', ['a', 'b'], 'ab'),
    node('Add', ['ab', 'c'], 'y'),
  ];
  const model = scratch(
    `${name}.onnx`,
    onnxModel(width, nodes, { pick_a: pick(0, 2), pick_b: pick(1), pick_c: pick(2) }),
  );
  return {
    rows,
    flags: ['--model', model, '--data', scratch(`${name}.csv`, lines.join('\n')), '--target', 'y'],
  };
}

describe('trained on labels', () => {
  const { rows, flags } = product('signs', 4706, 10, (score) => Number(score > 0));
  const taught = [
    ...flags,
    '--task',
    'classification',
    '--train-on',
    'labels',
    '--epochs',
    10,
    '--units',
    60,
  ];

  test('it learns a product, and its exported values are those of enumeration', async () => {
    const out = scratch('signs-harsanyinet.onnx');
    const trained = await attrixJson('train', 'harsanyinet', ...taught, '--rows', '0-199', '--out', out);
    expect(trained.standIns[0].fit.accuracy).toBeGreaterThanOrEqual(0.9);
    expect(trained.interactions.slice(0, 3).map(({ features }) => features.join())).toContain('x0,x1');
    expect(trained.interactions.length).toBeLessThanOrEqual(120);
    expect(trained.blocks[1].activity).toBeGreaterThan(0.01);

    const result = await attrixJson(...EXPLAIN, ...taught, '--rows', 0);
    expect(result).toMatchObject({
      scale: 'logit',
      unit: 'log-odds',
      background: { rows: 4000, centred: true },
    });
    const [{ values, prediction }] = result.rows;
    const file = readFileSync(out);
    const network = await Network.open(file);
    const exported = await network.run({ rows: rows[0] });
    await network.close();
    expect(Object.keys(exported).slice(0, 2)).toEqual(['prediction', 'values']);
    expectClose([...exported.prediction, ...exported.values], [prediction, ...values], 1e-12);

    // Without the mask, and without the fields: an absent feature is set to its mean.
    const { inputs } = JSON.parse(
      fromBinary(ModelProtoSchema, file).metadataProps.find(({ key }) => key === 'attrix.details').value,
    );
    const mixed = allMasks(10).flatMap((mask) =>
      mask.map((flag, at) => (flag ? rows[0][at] : inputs.encoder.terms[at].centre)),
    );
    const plain = await Network.open(file);
    expectClose(values, shapleyOfTable((await plain.run({ rows: mixed })).prediction), 1e-12);
    await plain.close();
  });

  test('the other class has the opposite values, and chosen players share what the rest leave', async () => {
    const rowOf = async (...more) => (await attrixJson(...EXPLAIN, ...taught, '--rows', 1, ...more)).rows[0];
    const [all, other, chosen] = [
      await rowOf(),
      await rowOf('--class', 0),
      await rowOf('--players', 'x1,x2'),
    ];
    expectClose(
      other.values,
      all.values.map((value) => -value),
      1e-12,
    );
    expect(other.baseline).toBe(-all.baseline);
    expect(chosen.values.filter((_, at) => at !== 1 && at !== 2)).toEqual(range(8).fill(0));
    expectClose(chosen.baseline + sum(chosen.values), all.prediction, 1e-12);
  });

  test.each(['lightgbm-multiclass', 'lightgbm-regressor', 'columns-missing-category'])(
    'it takes %s',
    async (name) => {
      const result = await attrixJson(...EXPLAIN, ...fixture(name).flags, '--train-on', 'labels', ...TINY);
      expect(result.rows.flatMap(({ values }) => values).every(Number.isFinite)).toBe(true);
      expect(result.standIns[0].description).toContain('not from the model');
    },
  );
});

describe('distilled from the model', () => {
  test('on a small table it comes near the exact marginal values', async () => {
    const { flags } = product('small', 300, 4, String);
    const asked = [...flags, '--rows', '0-39'];
    const exact = await attrixJson('explain', ...asked);
    const result = await attrixJson(...EXPLAIN, ...asked, '--epochs', 4, '--units', 40, '--budget', 40_000);
    const valuesOf = ({ rows }) => rows.flatMap(({ values }) => values);
    const gap = relativeGap(valuesOf(result), valuesOf(exact));
    expect(gap).toBeLessThan(0.2);
    expectClose(result.rows[0].baseline, exact.rows[0].baseline, 1e-12);
    expect(result.modelRows).toBeLessThanOrEqual(40_000);
    expect(result.standIns[0].fit.maskedRSquared).toBeGreaterThan(0.9);
    expect(result.standIns[0].fit.valueError).toBeLessThan(0.3);
    expect(result.warnings).toEqual([]);
  });

  test('a network that is too small says so, and is still exact for mixed columns', async () => {
    const out = scratch('loans-harsanyinet.onnx');
    const flags = [...SAMPLE, '--target', 'outcome', '--epochs', 1, '--units', 2, '--budget', 3000];
    const { stdout, stderr } = await attrix(...EXPLAIN, ...flags, '--rows', 0);
    expect(stderr).toContain('follows the model poorly');
    expect(stdout).toContain("off the model's exact values");

    await attrix('train', 'harsanyinet', ...flags, '--out', out);
    const file = readFileSync(out);
    const { inputs, layout, scaling } = JSON.parse(
      fromBinary(ModelProtoSchema, file).metadataProps.find(({ key }) => key === 'attrix.details').value,
    );
    const weights = new Weights(new Random(0));
    const net = harsanyiMlp(weights, layout);
    weights.load(file);
    const row = [48, 0, 1, 2, NaN, 4000, 1, 711, 25500, 4];
    const { outputs } = net.read(readInputs(inputs, input('rows', [10])), input('mask', [10]));
    const masks = allMasks(10);
    const feeds = { rows: masks.flatMap(() => row), mask: masks.flat() };
    const { worths } = await evaluate({ worths: outputs.mul(scaling.spread) }, feeds, {
      precision: 'float64',
    });
    const network = await Network.open(file);
    expectClose((await network.run({ rows: row })).values, shapleyOfTable(worths), 1e-12);
    await network.close();
  });

  test.each([
    [['--game', 'conditional', '--sampler', 'independent'], 'only symmetric marginal values'],
    [['--train-on', 'labels', '--scale', 'output'], 'exact only on the logit scale'],
    [['--players', 'height'], 'no feature "height"'],
    [['--budget', 500], 'Raise the budget to at least 600'],
  ])('%j is refused', async (flags, message) => {
    const { code, stderr } = await attrix(...EXPLAIN, ...SAMPLE, '--target', 'outcome', ...flags);
    expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});

describe('the spectrum', () => {
  test('of a product against a centre of zero has two terms', async () => {
    const { rows, flags } = product('terms', 5, 4, String);
    const background = scratch('centre.csv', 'x0,x1,x2,x3\n0.5,1.5,-2.5,1.5\n-0.5,-1.5,2.5,-1.5');
    const result = await attrixJson('spectrum', ...flags, '--background', background, '--rows', 2);
    const [{ interactions, count, baseline }] = result.rows;
    const terms = Object.fromEntries(interactions.map(({ features, value }) => [features.join(), value]));
    expect([count, baseline, result.modelRows]).toEqual([15, 0, 20]);
    expectClose([terms['x0,x1'], terms.x2], [2 * rows[2][0] * rows[2][1], rows[2][2]], 1e-6);
    expectClose(result.rows[0].strengths.slice(2), range(13).fill(0), 1e-6);
  });

  test('says which features it held when the budget is too small for all', async () => {
    const result = await attrixJson('spectrum', ...SAMPLE, '--target', 'outcome', '--budget', 150);
    expect(result.rows[0].players).toHaveLength(5);
    expect(result.rows[0].players).toContain('reminders_sent');
    expect(result.rows[0].held.length).toBeGreaterThan(0);
    expect(result.warnings.join()).toContain('only 5 features');
    expect((await attrix('spectrum', ...SAMPLE, '--target', 'outcome')).stdout).toContain(
      '95% of the strength',
    );
  });
});

test('the tab is about the marginal game also when the study explains by SHAP-KL', async () => {
  const [, model, , data] = product('tab', 40, 3, String).flags;
  const viewBy = (method) => {
    const study = {
      model,
      data,
      target: 'y',
      options: { method, epochs: 1, units: 4, budget: 700, backgroundSize: 4 },
    };
    return harsanyiView({ study, row: 0, wish: { ticket: method } }, new Loader(), UNWATCHED, () => {});
  };
  const { network, spectrum } = await viewBy('shap-kl');
  expect([network.result.unit, spectrum.unit]).toEqual(['prediction', 'prediction']);
  expect(network.result.standIns).toEqual((await viewBy('auto')).network.result.standIns);
});
