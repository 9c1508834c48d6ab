import { describe, expect, it } from 'vitest';
import { Loader } from '../../../src/analyses/setup/loader';
import { NetworkDescent } from '../../../src/estimators/warm-start/network';
import { Random } from '../../../src/math/random';
import { range } from '../../../src/math/vectors';
import { attrix, attrixJson, fixture, SAMPLE, scratchFolder } from '../../support/cli';
import { expectClose } from '../../support/numbers';
import { node, onnxModel } from '../../support/onnx';

const scratch = scratchFolder();
const METHOD = ['--method', 'warm-start', '--refit', 'network'];
const plan = { patience: 10, checkpoint: async () => {} };

/** The predictions of the model, and of the layers that were read from it. */
async function bothPredictions(sources) {
  const { model, data } = await new Loader().setup(sources);
  const rows = data.rows(range(20));
  const { layers, inputsOf } = model.network();
  const cells = await inputsOf(rows);
  const aim = { labels: [], width: model.outputs.length, output: 0 };
  const descent = await NetworkDescent.open(layers, cells.length / 20, aim);
  const copy = await descent.predict({ count: 20, width: cells.length / 20, cells });
  await descent.close();
  return [[...copy], [...(await model.predict(rows))]];
}

describe('reading a network', () => {
  it.each(['mlp-binary', 'mlp-multiclass', 'torch-log-softmax', 'torch-external-weights', 'columns-double'])(
    'gives the predictions of %s',
    async (name) => {
      const { file, expected } = fixture(name);
      expectClose(
        ...(await bothPredictions({
          model: file('model.onnx'),
          data: file('data.csv'),
          target: expected.target,
        })),
        1e-5,
      );
    },
  );

  it('follows scaled products, batch normalisation and other activations', async () => {
    const nodes = [
      node('Gemm', ['x', 'w', 'b'], 'dense', { alpha: 0.5, beta: 2, transB: 1n }),
      node('BatchNormalization', ['dense', 'scale', 'b', 'centre', 'scale'], 'normal'),
      node('LeakyRelu', ['normal'], 'leaky', { alpha: 0.2 }),
      node('Elu', ['leaky'], 'bent', { alpha: 0.7 }),
      node('Mul', ['scale', 'bent'], 'scaled'),
      node('MatMul', ['scaled', 'v'], 'y'),
    ];
    const constants = {
      w: [
        [3, 2],
        [1, -2, 3, 4, -5, 6],
      ],
      b: [[3], [0.1, -0.2, 0.3]],
      scale: [[3], [1, 2, 3]],
      centre: [[3], [3, 0, -1]],
      v: [
        [3, 1],
        [1, -1, 2],
      ],
    };
    const model = scratch('normalised.onnx', onnxModel(2, nodes, constants));
    const data = scratch(
      'pairs.csv',
      ['a,b', ...range(20).map((row) => [Math.sin(row), Math.cos(3 * row)])].join('\n'),
    );
    expectClose(...(await bothPredictions({ model, data })), 1e-5);
  });
});

describe('a warm start of a network', () => {
  it('steps by the largest eigenvalue of the kernel', async () => {
    // A line's Jacobian is its inputs and a 1, so JᵀJ/N is diag(9, 4, 1) here.
    const layers = [{ kind: 'dense', inputs: 2, weights: [1, 1], biases: [0] }];
    const descent = await NetworkDescent.open(layers, 2, { labels: [], width: 1, output: 0 });
    const feeds = { inputs: [3, 2, 3, -2, -3, 2, -3, -2], weights: descent.weights };
    expect(await descent.largestEigenvalue(feeds, plan)).toBeCloseTo(9, 2);
    await descent.close();
  });

  it('loses only what a correlated feature cannot make up for', async () => {
    const random = new Random(0);
    const lines = range(4000).map(() => {
      const [a, own, c] = range(3).map(() => random.normal());
      const b = 0.8 * a + 0.6 * own;
      return [a, b, c, 1.5 * a + 1.2 * b + c + 0.3 * random.normal()];
    });
    const data = scratch('correlated.csv', ['a,b,c,y', ...lines].join('\n'));
    const model = scratch(
      'line.onnx',
      onnxModel(3, [node('MatMul', ['x', 'w'], 'y')], {
        w: [
          [3, 1],
          [1.5, 1.2, 1],
        ],
      }),
    );
    const result = await attrixJson(
      'importance',
      '--model',
      model,
      '--data',
      data,
      '--target',
      'y',
      ...METHOD,
    );
    expectClose(result.values, [2.25 * 0.36, 1.44 * 0.36, 1], 0.08);
    expectClose(result.beside[0].values, [2.25, 1.44, 1], 0.08);
    expect(result.converged).toBe(true);
  });

  it('trains a classifier on', async () => {
    const { values, details } = await attrixJson(
      'importance',
      ...fixture('torch-sigmoid').flags,
      ...METHOD,
      '--patience',
      2,
    );
    expect(Math.max(...values)).toBeGreaterThan(0.1);
    expect(Math.max(...details.rounds)).toBeGreaterThan(0);
  });

  it('refuses trees, and says what works for them', async () => {
    const { code, stderr } = await attrix('importance', ...SAMPLE, '--target', 'outcome', ...METHOD);
    expect(code).toBe(2);
    expect(stderr).toMatch(/no plain chain of dense layers.*--refit boosting/);
  });
});
