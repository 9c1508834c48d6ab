import { describe, expect, test } from 'vitest';
import { agreementWith } from '../../../src/analyses/learned/harsanyi/audit';
import { describeFit } from '../../../src/analyses/learned/harsanyi/fit-words';
import { fieldsAmong, fieldsOf, interactionsOf, shareEffects } from '../../../src/estimators/harsanyi/fields';
import { countHolding, spectrumOf } from '../../../src/estimators/harsanyi/spectrum';
import { harsanyiCnn } from '../../../src/learn/harsanyi/cnn';
import { harsanyiMlp } from '../../../src/learn/harsanyi/mlp';
import { evaluate } from '../../../src/learn/network/network';
import { input } from '../../../src/learn/network/tensor';
import { Weights } from '../../../src/learn/network/weights';
import { Random } from '../../../src/math/random';
import { range, sum } from '../../../src/math/vectors';
import { formulaGame } from '../../support/games';
import { allMasks, shapleyOfTable } from '../../support/harsanyi';
import { expectClose } from '../../support/numbers';

/** The network on one example under every mask. The last is the whole example. */
async function enumerate(net, shape, example, playerCount, precision) {
  const masks = allMasks(playerCount);
  const reading = net.read(input('x', shape), input('mask', [playerCount]));
  const feeds = { x: masks.flatMap(() => example), mask: masks.flat() };
  const { outputs, effects } = await evaluate({ ...reading }, feeds, { precision });
  const fields = fieldsOf(net.children(), playerCount);
  const effectsAt = (mask) => [...effects.subarray(mask * fields.length, (mask + 1) * fields.length)];
  return { masks, worths: outputs, fields, effectsAt, whole: effectsAt(masks.length - 1) };
}

/** Weights of no particular meaning, with a share of the candidates as children. */
function scramble(weights, shareOf) {
  for (const { name, shape, values } of weights.parameters) {
    const isScore = name.endsWith('scores');
    values.forEach(
      (_, at) =>
        (values[at] = isScore ? shareOf(shape) - weights.random.next() : weights.random.normal() + 0.7),
    );
  }
}

test('a network of four units, worked by hand', async () => {
  const weights = new Weights(new Random(0));
  const layout = { playerCount: 3, owners: [0, 1, 2], blocks: 2, units: 3, outputCount: 1 };
  const net = harsanyiMlp(weights, { ...layout, children: 'previous', gate: 'hard' });
  // a = x1 + x2, c = 2 x2 - x3, e = x3, h = a + 3 c, and v = a - c + 2 e + h / 2.
  const links = [
    [1, 0, 0, 1, 2, 0, 0, -1, 1],
    [1, 0, 0, 3, 0, 0, 0, 0, 0],
  ];
  for (const { name, values } of weights.parameters) {
    const own = links[Number(name.startsWith('block1'))];
    values.set(
      name === 'readout'
        ? [1, -1, 2, 0.5, 1, 1]
        : name.endsWith('links')
          ? own
          : own.map((link) => (link ? 1 : -1)),
    );
  }
  const { worths, fields, whole } = await enumerate(net, [3], [1, 2, 3], 3, 'float64');
  expect(worths[7]).toBe(11);
  expect(interactionsOf(whole, fields)).toEqual([
    { players: [2], value: 6 },
    { players: [0, 1], value: 3 },
    { players: [0, 1, 2], value: 3 },
    { players: [1, 2], value: -1 },
  ]);
  expect(shareEffects(whole, fields, 3)).toEqual({ values: [2.5, 2, 6.5], held: 0 });
  expect(shareEffects(whole, fieldsAmong(fields, [0, 1]), 3)).toEqual({ values: [3, 2, 0], held: 6 });
});

describe.each(['product', 'root', 'hard'])('with the %s gate', (gate) => {
  test.each(['previous', 'earlier'])('signed inputs and %s children give exact values', async (children) => {
    const weights = new Weights(new Random(1));
    const owners = [0, 1, 1, 2, 3, 4, 4, 4, 5];
    const net = harsanyiMlp(weights, {
      playerCount: 6,
      owners,
      blocks: 3,
      units: 50,
      children,
      gate,
      outputCount: 1,
    });
    scramble(weights, ([candidates]) => 1.5 / candidates);
    const example = owners.map(() => weights.random.normal() / 4);
    const { masks, worths, fields, effectsAt, whole } = await enumerate(net, [9], example, 6, 'float64');

    expect(whole.slice(100).some((effect) => effect !== 0)).toBe(true);
    masks.forEach((flags, mask) => {
      const expected = whole.map((effect, unit) =>
        fields[unit].every((player) => flags[player]) ? effect : 0,
      );
      expectClose(effectsAt(mask), expected, 1e-14);
    });
    const { values } = shareEffects(whole, fields, 6);
    expectClose(values, shapleyOfTable(worths), 1e-13);
    expectClose(sum(values), worths[63] - worths[0], 1e-13);
    // The first three play, and the others are always there.
    expectClose(
      shareEffects(whole, fieldsAmong(fields, [0, 1, 2]), 6).values.slice(0, 3),
      shapleyOfTable(worths.slice(56)),
      1e-13,
    );
  });

  test("the convolutional form is exact for an image's positions", async () => {
    const weights = new Weights(new Random(2));
    const net = harsanyiCnn(weights, {
      side: 3,
      blocks: 3,
      channels: 3,
      gate,
      outputCount: 1,
      marksPresence: gate === 'root',
    });
    scramble(weights, () => 0.3);
    const image = range(3 * 36).map(() => weights.random.next());
    const { worths, fields, whole } = await enumerate(net, [3, 6, 6], image, 9, 'float32');
    expect(whole.slice(18).some((effect) => effect !== 0)).toBe(true);
    expectClose(shareEffects(whole, fields, 9).values, shapleyOfTable(worths), 1e-6);
  });
});

test('the spectrum finds the terms of a formula, with other players held', async () => {
  const game = formulaGame(5, 1, ([a, b, c, d, e]) => 7 + 2 * a - 5 * a * b * e + 0.1 * b * c * d + e);
  const spectrum = await spectrumOf(game, [0, 1, 2, 3], 10, async () => {});
  expect(spectrum.baseline).toBe(8);
  expect(spectrum.strongest.slice(0, 3).map(({ players }) => players)).toEqual([[0, 1], [0], [1, 2, 3]]);
  expectClose(spectrum.strengths, [5, 2, 0.1, ...range(12).fill(0)], 1e-14);
  expectClose(spectrum.byOrder, [2, 5, 0.1, 0], 1e-14);
  expect(countHolding(spectrum, 0.95)).toBe(2);
});

test('the audit gives no credit for a leading feature valued at 0, nor boasts of all of three', () => {
  const reference = { rows: [{ values: [3, 2, 1, 0], standardErrors: [0, 0, 0, 0] }], sent: 0 };
  const fit = agreementWith(reference, [3, 0, 0, 0]);
  expect(fit.leadingAgreement).toBe(1 / 3);
  expect(describeFit(fit, 'row', 4)).toContain('33.3% of the 3 leading features');
  expect(describeFit(fit, 'row', 3)).not.toContain('leading');
});
