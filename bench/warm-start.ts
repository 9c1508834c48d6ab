import { continueByBoosting } from '../src/estimators/warm-start/boost';
import type { Continuer } from '../src/estimators/warm-start/descent';
import {
  continueByKernel,
  continueByOneStep,
  continueToStoppingTime,
} from '../src/estimators/warm-start/kernel';
import { masked } from '../src/estimators/warm-start/masks';
import { NetworkDescent } from '../src/estimators/warm-start/network';
import { type LabelledRows, type Refit, Refitter } from '../src/estimators/warm-start/refitter';
import { Retrainer } from '../src/estimators/warm-start/retrain';
import { type Wald, waldOf } from '../src/estimators/warm-start/wald';
import { perceptron, squaredError as squaredLoss } from '../src/learn/network/layers';
import type { Feeds } from '../src/learn/network/network';
import { input } from '../src/learn/network/tensor';
import { train } from '../src/learn/network/train';
import { Weights } from '../src/learn/network/weights';
import { squaredError } from '../src/math/metrics';
import { Random } from '../src/math/random';
import { mean, range } from '../src/math/vectors';
import type { FeedForwardLayer } from '../src/models/feed-forward';
import { emptyRows, pickRows, type Rows } from '../src/models/rows';
import { INTERVAL_WIDTH } from '../src/protocol/wording/describe';
import type { Figure } from './support/figure';
import { timeOnAdult } from './support/importance-time';
import type { Folders } from './support/peers';

const ROWS = 5000;
const WIDTH = 6;
const SPLIT = { fitting: range(2812), validation: range(3750).slice(2812), test: range(ROWS).slice(3750) };
const PLAN = { patience: 10, noise: 0, seed: 0, checkpoint: () => Promise.resolve() };
const DATASETS = 40;
const NETWORKS = 10;

interface Outcome extends Wald {
  dropout: number;
  rounds: number;
}

/** Example 5.1 of Sun and Raskutti, from the true function: removing X1 costs 2.25 (1 − ρ²). */
export async function run(folders: Folders): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const correlation of [0, 0.2, 0.5, 0.8, 1]) {
    const truth = 2.25 * (1 - correlation ** 2);
    const outcomes = await repeat(DATASETS, correlation, continueByBoosting);
    const coverage = (error: 'standardError' | 'pairedError'): number =>
      mean(outcomes.map((one) => Number(Math.abs(one.value - truth) <= INTERVAL_WIDTH * one[error])));
    figures.push(gapFigure(`ρ = ${correlation}, boosting`, outcomes, truth, 0.1), {
      name: `ρ = ${correlation}: share of ${DATASETS} intervals that cover the truth`,
      value: coverage('standardError'),
      detail: `row by row alone, ${coverage('pairedError')}; the paper's trees lose coverage at high ρ`,
    });
  }
  const variants: [string, Continuer | 'retraining', number?][] = [
    ['noisy splits', continueByBoosting, 10_000],
    ['kernel', continueByKernel],
    ['stopping time', continueToStoppingTime],
    ['single step', continueByOneStep],
    ['retraining', 'retraining'],
  ];
  for (const [name, continuer, noise] of variants)
    figures.push(gapFigure(`ρ = 0.8, ${name}`, await repeat(10, 0.8, continuer, noise), 0.81));
  for (const correlation of [0, 0.5, 0.8, 1]) {
    const outcomes = [];
    for (const seed of range(NETWORKS)) outcomes.push(await networkOutcome(correlation, seed));
    figures.push(
      gapFigure(`ρ = ${correlation}, a trained network`, outcomes, 2.25 * (1 - correlation ** 2), 0.1),
    );
  }
  return [...figures, ...(await timeOnAdult(folders, ['warm-start']))];
}

function gapFigure(name: string, outcomes: Outcome[], truth: number, atMost?: number): Figure {
  const [value, dropout, rounds] = (['value', 'dropout', 'rounds'] as const).map((key) =>
    mean(outcomes.map((one) => one[key])),
  );
  return {
    name: `${name}: gap from the true importance`,
    value: Math.abs(value - truth),
    atMost,
    detail: `${value.toFixed(3)} for ${truth.toFixed(3)}, after ${rounds.toFixed(0)} rounds; dropout gives ${dropout.toFixed(2)}`,
  };
}

function model({ count, cells }: Rows): Float64Array {
  return new Float64Array(count).map(
    (_, row) => 1.5 * cells[row * WIDTH] + 1.2 * cells[row * WIDTH + 1] + cells[row * WIDTH + 2],
  );
}

async function repeat(
  count: number,
  correlation: number,
  continuer: Continuer | 'retraining',
  noise = 0,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (const seed of range(count)) {
    const data = dataOf(correlation, seed);
    const { rows } = data;
    const filler = new Float64Array(WIDTH);
    const [whole, without] = [model(rows), model(masked(rows, [0], filler))];
    const fitter =
      continuer === 'retraining'
        ? new Retrainer(data, SPLIT, [], PLAN)
        : new Refitter(data, SPLIT, filler, [], { ...PLAN, continuer, noise, seed });
    const full = await (fitter instanceof Refitter ? fitter.runControl(whole) : fitter.refit([]));
    const reduced = await fitter.refit([0], without);
    outcomes.push(outcomeOf(data, reduced, full, without, whole));
  }
  return outcomes;
}

/** The same from a network of 64 ReLU units that is trained on the fitting rows. */
async function networkOutcome(correlation: number, seed: number): Promise<Outcome> {
  const data = dataOf(correlation, seed);
  const { rows, labels } = data;
  const weights = new Weights(new Random(seed));
  const loss = squaredLoss(perceptron(weights, 'net', [WIDTH, 64, 1])(input('x', [WIDTH])), input('y', [1]));
  const batch = (picks: number[]): Feeds => ({
    x: pickRows(rows, picks).cells,
    y: picks.map((row) => labels[row]),
  });
  const lesson = {
    loss,
    batch,
    rows: SPLIT.fitting,
    heldOut: [batch(SPLIT.validation)],
    random: weights.random,
  };
  await train({ ...lesson, name: 'Model', lossName: 'Squared error', epochs: 100 }, PLAN.checkpoint);
  const [first, firstBiases, second, secondBiases] = weights.parameters.map(({ values }) => [...values]);
  const layers: FeedForwardLayer[] = [
    { kind: 'dense', inputs: WIDTH, weights: first, biases: firstBiases },
    { kind: 'activation', name: 'Relu', alpha: 0 },
    { kind: 'dense', inputs: 64, weights: second, biases: secondBiases },
  ];
  const descent = await NetworkDescent.open(layers, WIDTH, { ...data, output: 0 });
  const without = masked(rows, [0], new Float64Array(WIDTH));
  const full = await descent.refit(rows, SPLIT, descent.weights, PLAN);
  const reduced = await descent.refit(without, SPLIT, full.weights, PLAN);
  const outcome = outcomeOf(data, reduced, full, await descent.predict(without), await descent.predict(rows));
  await descent.close();
  return outcome;
}

function dataOf(correlation: number, seed: number): LabelledRows {
  const random = new Random(seed, ROWS);
  const rows = emptyRows(ROWS, WIDTH);
  rows.cells.forEach((_, at, cells) => {
    const own = random.normal();
    cells[at] = at % WIDTH === 1 ? correlation * cells[at - 1] + Math.sqrt(1 - correlation ** 2) * own : own;
  });
  return { rows, labels: model(rows).map((value) => value + random.normal()), width: 1 };
}

function outcomeOf(
  { labels }: LabelledRows,
  reduced: Refit,
  full: Refit,
  without: Float64Array,
  whole: Float64Array,
): Outcome {
  const tested = (values: Float64Array): Float64Array => values.subarray(-SPLIT.test.length);
  const [after, before, dropped, original] = [reduced.predictions, full.predictions, without, whole].map(
    (predictions) => squaredError(tested(labels), tested(predictions)),
  );
  return { ...waldOf(after, before), dropout: dropped.value - original.value, rounds: reduced.rounds };
}
