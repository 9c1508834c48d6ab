import { describe, expect, it } from 'vitest';
import { gradientsOf } from '../../../../src/learn/network/gradients';
import { crossEntropy, layerNorm, perceptron } from '../../../../src/learn/network/layers';
import { evaluate, Network } from '../../../../src/learn/network/network';
import {
  concat,
  convolve,
  elu,
  gather,
  logSumExp,
  maxPool,
  pad,
  slice,
  straightThrough,
  take,
  where,
} from '../../../../src/learn/network/operations';
import { sizeOf } from '../../../../src/learn/network/shapes';
import { constant, fixedInput, input } from '../../../../src/learn/network/tensor';
import { Weights } from '../../../../src/learn/network/weights';
import { Random } from '../../../../src/math/random';

const ROWS = 3;
const weights = () => new Weights(new Random(1));

/** The shapes of the inputs, where -1 is the rows, and what is computed from them. */
const CASES = {
  'add and sub': [[[-1, 4], [4], [-1, 1]], (a, b, c) => a.add(b).sub(c)],
  'mul and div': [[[-1, 2, 4], [2, 1], []], (a, b, c) => a.mul(b).div(c.square().add(1))],
  matmul: [
    [
      [-1, 4],
      [4, 2],
    ],
    (a, b) => a.matmul(b),
  ],
  'matmul of stacked rows': [
    [
      [-1, 2, 4],
      [4, 3],
    ],
    (a, b) => a.matmul(b),
  ],
  'batched matmul': [
    [
      [-1, 2, 3, 4],
      [2, 4, 2],
    ],
    (a, b) => a.matmul(b),
  ],
  'matmul by a shared matrix': [
    [
      [2, 4],
      [-1, 4, 2],
    ],
    (a, b) => a.matmul(b),
  ],
  activations: [[[-1, 4]], (a) => concat([a.relu(), a.tanh(), a.sigmoid(), a.softplus()])],
  'exp, log, abs, sqrt and neg': [[[-1, 4]], (a) => concat([a.exp(), a.abs().log(), a.abs().sqrt().neg()])],
  'max, min and clip': [[[-1, 4], [4]], (a, b) => concat([a.max(b), a.min(b), a.clip(-0.5, 0.5)])],
  sum: [
    [[-1, 2, 4]],
    (a) =>
      a
        .sum(1)
        .mul(a.sum([0, 1], true))
        .add(a.sum()),
  ],
  mean: [[[-1, 2, 4]], (a) => a.mean(-1, true).mul(a.mean(0)).add(a.mean())],
  'largest and logSumExp': [[[-1, 2, 4]], (a) => a.largest(-1).mul(logSumExp(a))],
  softmax: [[[-1, 2, 4]], (a) => a.softmax().add(a.logSoftmax(1))],
  'reshape and transpose': [[[-1, 2, 6]], (a) => a.reshape([-1, 3, 2]).transpose([2, 0, 1])],
  'rows folded together': [[[-1, 1]], (a) => logSumExp(a.reshape([-1, 3]))],
  'slice, pad and take': [[[-1, 4]], (a) => concat([pad(slice(a, 1, 3), 1, 2), take(a, [3, 0, 3])])],
  gather: [[[4, 2]], (a) => gather(a, constant([3, 0, 3, 1], [2, 2]))],
  where: [[[-1, 4], [4]], (a, b) => where(a.greater(0), a.square(), b)],
  'layer norm': [[[-1, 4]], (a) => layerNorm(weights(), 'norm', 4)(a)],
  'a classifier': [
    [
      [-1, 4],
      [-1, 2],
    ],
    (a, b) => crossEntropy(perceptron(weights(), 'net', [4, 5, 2])(a), b),
  ],
  'a gradient': [[[-1, 4]], (a) => gradientsOf(a.tanh().mul(a).sum(), [a])[0]],
  'max-pool': [[[-1, 2, 4, 2]], (a) => maxPool(a, 2)],
  ELU: [[[-1, 4]], elu, 'float32'],
  convolution: [
    [
      [-1, 2, 4, 3],
      [3, 2, 3, 1],
    ],
    convolve,
    'float32',
  ],
};

describe('gradients', () => {
  it.each(Object.keys(CASES))('of %s match finite differences', async (name) => {
    const [shapes, compute, precision = 'float64'] = CASES[name];
    const [step, digits] = precision === 'float64' ? [1e-6, 5] : [0.02, 2];
    const random = new Random(7);
    const draw = (shape) =>
      Array.from({ length: Math.abs(sizeOf(shape)) * (shape.some((size) => size < 0) ? ROWS : 1) }, () =>
        random.normal(),
      );
    const inputs = shapes.map((shape, at) => fixedInput(`x${at}`, shape));
    const result = compute(...inputs);
    const loss = result.sub(fixedInput('target', result.shape)).square().sum();
    const gradients = Object.fromEntries(gradientsOf(loss, inputs).map((part, at) => [`dx${at}`, part]));
    const feeds = {
      target: draw(result.shape),
      ...Object.fromEntries(shapes.map((shape, at) => [`x${at}`, draw(shape)])),
    };
    const network = await Network.compile({ loss, ...gradients }, { precision });
    const found = await network.run(feeds);
    for (const key of Object.keys(feeds).slice(1)) {
      expect(found[`d${key}`]).toHaveLength(feeds[key].length);
      for (const [index, value] of feeds[key].entries()) {
        const lossAt = async (moved) =>
          (await network.run({ ...feeds, [key]: feeds[key].with(index, moved) })).loss[0];
        const slope = ((await lossAt(value + step)) - (await lossAt(value - step))) / (2 * step);
        expect(found[`d${key}`][index]).toBeCloseTo(slope, digits);
      }
    }
    await network.close();
  });

  it('stop where they are told to, and pass straight through a hard choice', async () => {
    const x = input('x', [2]);
    const hard = straightThrough(x.greater(0), x.mul(3));
    const [slope] = gradientsOf(hard.add(x.stopGradient().mul(x)), [x]);
    const found = await evaluate({ hard, slope }, { x: [-1, 2] });
    expect([...found.hard, ...found.slope]).toEqual([0, 1, 2, 5]);
  });

  it('refuses shapes that do not fit, as the graph is built', () => {
    expect(() => input('x', [2]).add(input('y', [3]))).toThrow('Cannot broadcast [-1,2] and [-1,3].');
    expect(() => input('x', [2]).matmul(fixedInput('y', [3, 1]))).toThrow('Cannot multiply');
  });
});
