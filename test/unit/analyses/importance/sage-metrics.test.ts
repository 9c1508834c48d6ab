import { describe, expect, it } from 'vitest';
import { estimateSage } from '../../../../src/estimators/sage/sage';
import { judgingOf } from '../../../../src/games/loss/judges';
import { independentSampler } from '../../../../src/games/samplers/empirical';
import { inChunks } from '../../../../src/analyses/setup/selection';
import { accuracy, auc, concordance, crossEntropy, difference, rSquared } from '../../../../src/math/metrics';
import { Random } from '../../../../src/math/random';
import { mean, range, sum } from '../../../../src/math/vectors';
import { pickRows } from '../../../../src/models/rows';

const rowsOf = (points) => ({ count: points.length, width: 2, cells: Float64Array.from(points.flat()) });
const source = new Random(1);
const background = range(7).map(() => [source.normal(), source.normal()]);

/** Steep and far from additive, so that a mean of few draws is badly biased. */
function threeClasses([a, b]) {
  const second = Math.exp(3 * a + 2 * a * b);
  const third = Math.exp(3 * b - a);
  const total = 1 + second + third;
  return [1 / total, second / total, third / total];
}
const risk = ([a, b]) => [a + b / 2 + a * b];

function drawData(model, count, random) {
  const points = range(count).map(() => [random.normal(), random.normal()]);
  const labels = Float64Array.from(points, (point) => {
    const [first, second] = model(point);
    const uniform = random.next();
    return model === risk ? random.normal() - first : +(uniform > first) + +(uniform > first + second);
  });
  return { points, labels, events: labels.map(() => +(random.next() < 0.7)) };
}

/** The score of each coalition, from the mean over the whole background. */
function scoresOf(model, score, { points, labels, events }) {
  return [0, 1, 2, 3].map((members) => {
    const predictions = points.flatMap((point) => {
      const all = background.map((other) =>
        model(point.map((cell, at) => ((members >> at) & 1 ? cell : other[at]))),
      );
      return all[0].map((_, output) => mean(all.map((prediction) => prediction[output])));
    });
    return { ...score(labels, predictions, events), predictions: Float64Array.from(predictions) };
  });
}

const gain = (labels, predictions) => {
  const { value, influence } = crossEntropy(labels, predictions);
  return { value: -value, influence: influence.map((term) => -term) };
};

describe.each([
  ['cross-entropy', threeClasses, gain, 1],
  ['r2', risk, rSquared, 1],
  ['accuracy', threeClasses, accuracy, 1],
  ['auc', threeClasses, auc, 4],
  ['c-index', risk, concordance, 4],
])('SAGE in %s', (metric, model, score, partSize) => {
  const RUNS = 40;
  const ROWS = 120;
  const players = range(2).map((slot) => ({ name: `x${slot}`, slots: [slot], kind: 'column' }));
  const sampler = independentSampler({ players, kinds: [], rows: rowsOf(background) });

  async function run(seed) {
    const data = drawData(model, ROWS, new Random(seed, 2));
    const [none, first, second, both] = scoresOf(model, score, data);
    const width = both.predictions.length / ROWS;
    const judging = judgingOf({ metric, width, ...data });
    const rows = rowsOf(data.points);
    const game = {
      playerCount: 2,
      parts: [...inChunks(range(ROWS), partSize)].filter(judging.judgeOf).map((rows) => ({ rows, sampler })),
      judging,
      total: difference(both, none),
      rowsAt: (places) => pickRows(rows, places),
      inputCount: 2,
      predict({ count, cells }) {
        const outputs = new Float64Array(count * width);
        for (let at = 0; at < count; at++) outputs.set(model([cells[2 * at], cells[2 * at + 1]]), at * width);
        return Promise.resolve(outputs);
      },
      predictions: both.predictions,
      baseline: none.predictions.slice(0, width),
      drawsBaseline: true,
      constants: [],
    };
    const isEnough = ({ orders }) => orders >= game.parts.length;
    const control = { seed, budget: 1e6, checkpoint: () => Promise.resolve(), isEnough };
    const { estimates } = await estimateSage(game, control);
    expect(sum(estimates.values)).toBeCloseTo(game.total.value, 9);
    const exact = (first.value - none.value + both.value - second.value) / 2;
    return { exact, value: estimates.values[0], error: estimates.standardErrors[0] };
  }

  it('is unbiased against enumeration, and its intervals cover the value on fresh rows', async () => {
    const runs = [];
    for (const seed of range(RUNS)) runs.push(await run(seed));
    const gaps = runs.map(({ value, exact }) => value - exact);
    expect(Math.abs(mean(gaps))).toBeLessThan(3 * Math.sqrt(mean(gaps.map((gap) => gap * gap)) / RUNS));
    const truth = mean(runs.map(({ exact }) => exact));
    const distances = runs.map(({ value, error }) => Math.abs(value - truth) / error);
    expect(mean(distances.map((distance) => +(distance < 1.96)))).toBeGreaterThan(0.85);
    expect(mean(distances)).toBeGreaterThan(0.55);
  });
});
