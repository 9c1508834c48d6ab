import { continueByBoosting } from '../src/estimators/warm-start/boost';
import type { Continuer } from '../src/estimators/warm-start/descent';
import {
  continueByKernel,
  continueByOneStep,
  continueToStoppingTime,
} from '../src/estimators/warm-start/kernel';
import { masked } from '../src/estimators/warm-start/masks';
import { Refitter } from '../src/estimators/warm-start/refitter';
import { Retrainer } from '../src/estimators/warm-start/retrain';
import { type Wald, waldOf } from '../src/estimators/warm-start/wald';
import { squaredError } from '../src/math/metrics';
import { Random } from '../src/math/random';
import { mean, range } from '../src/math/vectors';
import { emptyRows, type Rows } from '../src/models/rows';
import { INTERVAL_WIDTH } from '../src/protocol/describe';
import type { Figure } from './figure';
import { timeOnAdult } from './importance-time';
import type { Folders } from './peers';

const ROWS = 5000;
const WIDTH = 6;
const SPLIT = { fitting: range(2812), validation: range(3750).slice(2812), test: range(ROWS).slice(3750) };
const PLAN = { patience: 10, noise: 0, seed: 0, checkpoint: () => Promise.resolve() };
const DATASETS = 40;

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
    const random = new Random(seed, ROWS);
    const rows = emptyRows(ROWS, WIDTH);
    rows.cells.forEach((_, at, cells) => {
      const own = random.normal();
      cells[at] =
        at % WIDTH === 1 ? correlation * cells[at - 1] + Math.sqrt(1 - correlation ** 2) * own : own;
    });
    const filler = new Float64Array(WIDTH);
    const [whole, without] = [model(rows), model(masked(rows, [0], filler))];
    const data = { rows, labels: whole.map((value) => value + random.normal()), width: 1 };
    const fitter =
      continuer === 'retraining'
        ? new Retrainer(data, SPLIT, [], PLAN)
        : new Refitter(data, SPLIT, filler, [], { ...PLAN, continuer, noise, seed });
    const full = await (fitter instanceof Refitter ? fitter.runControl(whole) : fitter.refit([]));
    const reduced = await fitter.refit([0], without);
    const tested = (values: Float64Array): Float64Array => values.subarray(-SPLIT.test.length);
    const [after, before, dropped, original] = [reduced.predictions, full.predictions, without, whole].map(
      (predictions) => squaredError(tested(data.labels), tested(predictions)),
    );
    outcomes.push({
      ...waldOf(after, before),
      dropout: dropped.value - original.value,
      rounds: reduced.rounds,
    });
  }
  return outcomes;
}
