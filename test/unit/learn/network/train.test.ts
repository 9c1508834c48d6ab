import { fromBinary } from '@bufbuild/protobuf';
import { ModelProtoSchema } from 'onnx-buf';
import { describe, expect, it } from 'vitest';
import { encode, learnEncoder, maskTerms } from '../../../../src/learn/network/encoder';
import { dropout, perceptron, squaredError } from '../../../../src/learn/network/layers';
import { evaluate, Network } from '../../../../src/learn/network/network';
import { Optimiser } from '../../../../src/learn/network/optimiser';
import { input } from '../../../../src/learn/network/tensor';
import { train } from '../../../../src/learn/network/train';
import { Weights } from '../../../../src/learn/network/weights';
import { writeNetwork } from '../../../../src/learn/network/write';
import { holdOut } from '../../../../src/math/folds';
import { Random } from '../../../../src/math/random';
import { range } from '../../../../src/math/vectors';
import { trainingPlot } from '../../../../src/protocol/results/training';

const proceed = () => Promise.resolve();

/** Learning the product of two numbers from 300 rows. */
function product(settings = {}, noise = 0) {
  const random = new Random(3);
  const table = range(300).map(() => [random.normal(), random.normal(), noise * random.normal()]);
  const weights = new Weights(random);
  const prediction = perceptron(weights, 'net', [2, 32, 32, 1], { dropout: 0.02 })(input('x', [2]));
  const loss = squaredError(prediction, input('y', [1]));
  const batch = (rows) => ({
    x: rows.flatMap((row) => table[row].slice(0, 2)),
    y: rows.map((row) => table[row][0] * table[row][1] + table[row][2]),
  });
  const { rows, heldOut } = holdOut(300, random);
  const lesson = {
    name: 'Product',
    lossName: 'Squared error',
    loss,
    rows,
    batch,
    heldOut: [batch(heldOut)],
    random,
    epochs: 30,
    rate: 0.01,
    ...settings,
  };
  return { lesson, weights, prediction };
}

describe('the trainer', () => {
  it('learns from a small table, and the file gives the same numbers', async () => {
    const { lesson, prediction } = product({ schedule: 'cosine' });
    await train(lesson, proceed);
    const file = writeNetwork({ prediction });
    const feeds = { x: [1, 1, -1, 0.5, 0, 1] };
    const network = await Network.open(file);
    const found = await network.run(feeds);
    await network.close();
    [1, -0.5, 0].forEach((truth, row) => expect(Math.abs(found.prediction[row] - truth)).toBeLessThan(0.15));
    const other = product();
    other.weights.load(file);
    expect(await evaluate({ prediction: other.prediction }, feeds)).toEqual(found);
  });

  it('stops early on noise, and goes back to the best weights', async () => {
    const { lesson } = product({ patience: 4 }, 2);
    const training = await train(lesson, proceed);
    expect(training).toMatchObject({ stop: 'plateau', bestEpoch: training.losses.length - 4 });
    const { loss } = await evaluate({ loss: lesson.loss }, lesson.heldOut[0]);
    expect(loss[0]).toBeCloseTo(Math.min(...training.heldOutLosses), 5);
    expect(trainingPlot(training).finding).toContain(`epoch ${training.bestEpoch} were kept`);
  });

  it('repeats exactly, and reports each epoch', async () => {
    const seen = [];
    const first = await train(
      product({ epochs: 2, onEpoch: ({ steps }) => void seen.push(steps) }).lesson,
      proceed,
    );
    expect(await train(product({ epochs: 2 }).lesson, proceed)).toEqual(first);
    expect(seen).toEqual([25, 50]);
  });

  it('is cancelled through its checkpoint, and refuses a loss that is not finite', async () => {
    await expect(train(product().lesson, () => Promise.reject(new Error('Stop')))).rejects.toThrow('Stop');
    await expect(train(product({}, Infinity).lesson, proceed)).rejects.toThrow('not a finite number');
  });

  it("takes Adam's steps, and leaves frozen parameters alone", async () => {
    const weights = new Weights(new Random(1));
    const [moved, frozen] = [weights.add('moved', [1], 1), weights.add('frozen', [1], 3)];
    const optimiser = new Optimiser(moved.square().mul(frozen).sum(), { parameters: [moved] });
    let [value, mean, square] = [1, 0, 0];
    for (let step = 1; step <= 5; step++) {
      await optimiser.step({}, 0.1, weights.random);
      mean = 0.9 * mean + 0.1 * 6 * value;
      square = 0.999 * square + 0.001 * (6 * value) ** 2;
      value -= (0.1 * mean) / (1 - 0.9 ** step) / Math.sqrt(square / (1 - 0.999 ** step));
    }
    optimiser.store();
    await optimiser.close();
    expect(moved.values[0]).toBeCloseTo(value, 5);
    expect(frozen.values[0]).toBe(3);
  });

  it('drops units in training only, and keeps their mean', async () => {
    const weights = new Weights(new Random(1));
    const ones = input('x', [100])
      .mul(weights.add('one', [1], 1))
      .reshape([-1, 10]);
    const loss = dropout(ones, 0.5).square().mean();
    const feeds = { x: new Array(10_000).fill(1) };
    const optimiser = new Optimiser(loss);
    expect(await optimiser.step(feeds, 0, weights.random)).toBeCloseTo(2, 1);
    await optimiser.close();
    expect((await evaluate({ loss }, feeds)).loss[0]).toBe(1);
  });
});

describe('a written graph', () => {
  it('holds a repeated step once, and keeps apart steps that differ in a constant or an axis', async () => {
    const x = input('x', [2]);
    const step = () => x.mul(2).exp();
    const { graph } = fromBinary(ModelProtoSchema, writeNetwork({ y: step().add(step()) }));
    expect(graph.node.map(({ opType }) => opType)).toEqual(['Mul', 'Exp', 'Add', 'Identity']);
    const outputs = { a: x.mul(2), b: x.mul(3), down: x.softmax(0), across: x.softmax(1) };
    const found = await evaluate(outputs, { x: [1, 1] });
    expect(Object.keys(outputs).map((name) => found[name][0])).toEqual([2, 3, 1, 0.5]);
  });
});

describe('the encoder', () => {
  it('standardises, flags and masks by player, inside the graph', async () => {
    const cells = Float64Array.of(1, 7, 5, 3, 7, 5, NaN, 8, 5);
    const learned = learnEncoder({ count: 3, width: 3, cells }, [false, true, false], [[1], [0, 2]]);
    const encoder = JSON.parse(JSON.stringify(learned));
    const masked = maskTerms(encoder, encode(encoder, input('rows', [3])), input('mask', [2]));
    const found = await evaluate({ masked }, { rows: cells, mask: [1, 0, 1, 1, 0, 1] });
    expect(Array.from(found.masked, (value) => value + 0)).toEqual(
      [
        [1, 0, 0, 0, 0, 1, 0],
        [1, 0, 1, 0, 0, 1, 1],
        [0, 0, 0, 1, 0, 0, 1],
      ].flat(),
    );
  });
});
