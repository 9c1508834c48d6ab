import { Moments } from '../../math/moments';
import { Random } from '../../math/random';
import { indexOfLargest, mean, range, sum } from '../../math/vectors';
import type { Scorer } from '../../models/model';
import { pickRows, type Rows } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import type { DependenceResult, FeatureValue } from '../../protocol/results/probe';
import { valueText } from '../../protocol/wording/probe';
import { quote } from '../../protocol/words';
import { checkFinite } from '../setup/finite';
import type { Job } from '../job';
import type { Loader } from '../setup/loader';
import { checkScale, chooseOutput } from '../setup/quantity';
import { checkRow, selectRows } from '../setup/selection';
import { type Dial, dialsOf, findDial, readDial, spreadIndices } from './dials';
import { summarisePrediction } from './summary';

export const SAMPLED_ROWS = 500;
const MOST_LEVELS = 24;
/** Half of the points are even in the range, for the shape, and half in the data, for the detail where it lies. */
const GRID_POINTS = 48;
const TAIL = 0.01;
const RANKING_ROWS = 64;

/** A value of the feature, the cells that stand for it, and how many rows are nearest to it. */
interface Point {
  value: FeatureValue;
  cells: number[];
  count: number;
}

/** Friedman's partial dependence, with the individual curves of Goldstein and others. */
export async function dependence(
  study: Study,
  markedRow: number | undefined,
  loader: Loader,
  job: Job,
): Promise<DependenceResult> {
  const { options } = study;
  const { scale = 'output', centred = false } = options;
  const setup = await loader.setup(study);
  const { model, data } = setup;
  checkScale(model, scale);
  const quantity = { output: chooseOutput(model, options.class), scale };
  const summary = summarisePrediction(setup, quantity, options);
  const scorer = model.scorer(quantity);
  const { rowCount } = data.table;
  const averaged =
    options.rows === undefined
      ? new Random(summary.seed).sample(rowCount, SAMPLED_ROWS)
      : selectRows(options.rows, data.table);
  if (markedRow !== undefined) checkRow(markedRow, data.table);
  const picks = averaged.concat(markedRow ?? []);
  const rows = data.rows(picks);
  const predictions = checkFinite(await scorer.score(rows), model, data, picks);

  const dials = await dialsOf(setup, study.oneHot, job);
  const dial =
    options.feature === undefined
      ? await mostMoving(
          dials,
          data.rows(new Random(summary.seed).sample(rowCount, RANKING_ROWS)),
          scorer,
          job,
        )
      : findDial(dials, options.feature, setup);
  const own = markedRow === undefined ? null : readDial(dial, data.rows([markedRow]).cells);
  const grid = gridOf(dial);
  const curves = picks.map(() => new Float64Array(grid.length));
  for (const [at, { value, cells }] of grid.entries()) {
    for (let start = 0; start < rows.cells.length; start += rows.width)
      dial.slots.forEach((slot, index) => (rows.cells[start + slot] = cells[index]));
    (await scorer.score(rows)).forEach((score, index) => {
      curves[index][at] = score;
      if (Number.isFinite(score)) return;
      throw new InputError(
        `${model.name} gives ${score} for row ${picks[index]} of ${data.table.name} with ${quote(dial.name)} set to ` +
          `${valueText(value)}. Choose another feature, or make the model defined for every mix of values.`,
      );
    });
    job.progress(at + 1, grid.length);
    await job.checkpoint();
  }

  const origins = curves.map((curve) => (centred ? curve[0] : 0));
  const shifted = curves.map((curve, index) => curve.map((value) => value - origins[index]));
  const moments = new Moments(grid.length);
  averaged.forEach((_, index) => moments.add(shifted[index]));
  const total = sum(dial.counts) + (dial.missing?.count ?? 0);
  const last = picks.length - 1;
  return {
    analysis: 'dependence',
    ...summary,
    feature: dial.name,
    features: dials.map(({ name }) => name),
    centred,
    grid: grid.map(({ value }) => value),
    values: [...moments.means],
    standardErrors: [...moments.standardErrors()],
    shares: grid.map(({ count }) => count / total),
    curves: averaged.map((row, index) => ({ row, values: [...shifted[index]] })),
    rowCount,
    ...(markedRow !== undefined && {
      marked: {
        row: markedRow,
        values: [...shifted[last]],
        value: own,
        prediction: predictions[last] - origins[last],
      },
    }),
  };
}

function gridOf(dial: Dial): Point[] {
  const { values, counts, patterns, slots, missing } = dial;
  const points: Point[] = patterns
    ? spreadIndices(dial, MOST_LEVELS).map((at) => ({
        value: values[at],
        cells: patterns[at],
        count: counts[at],
      }))
    : numberGrid(...withoutFarTails(values as number[], counts)).map((point) => ({
        ...point,
        cells: slots.map(() => point.value),
      }));
  return missing ? [...points, { value: null, cells: missing.cells, count: missing.count }] : points;
}

/** A thin tail that is longer than all the rest would squeeze the curves into a corner. */
function withoutFarTails(values: number[], counts: number[]): [number[], number[]] {
  const total = sum(counts);
  let below = 0;
  const shares = counts.map((count) => (below += count) / total);
  const [low, high] = [TAIL, 1 - TAIL].map((share) => values[shares.findIndex((own) => own >= share)]);
  const reach = high - low || Infinity;
  const first = values[0] < low - reach ? values.indexOf(low) : 0;
  const end = values[values.length - 1] > high + reach ? values.indexOf(high) + 1 : values.length;
  return [values.slice(first, end), counts.slice(first, end)];
}

/** Only values that occur, so that whole numbers stay whole. */
function numberGrid(values: number[], counts: number[]): { value: number; count: number }[] {
  const [total, span] = [sum(counts), values[values.length - 1] - values[0]];
  const grid: { value: number; count: number }[] = [];
  let [below, reached] = [0, -1];
  values.forEach((value, at) => {
    below += counts[at];
    const step = Math.floor((GRID_POINTS * (below / total + (value - values[0]) / span)) / 2);
    if (values.length <= GRID_POINTS || step > reached) grid.push({ value, count: 0 });
    reached = step;
  });
  let nearest = 0;
  values.forEach((value, at) => {
    while (nearest + 1 < grid.length && grid[nearest + 1].value - value < value - grid[nearest].value)
      nearest++;
    grid[nearest].count += counts[at];
  });
  return grid;
}

/** The feature that changes predictions most when each row takes the value of the next. */
async function mostMoving(dials: Dial[], rows: Rows, { score }: Scorer, job: Job): Promise<Dial> {
  const { count, width, cells } = rows;
  const before = await score(rows);
  const moves = [];
  for (const { slots } of dials) {
    const mixed = pickRows(rows, range(count));
    for (let row = 0; row < count; row++)
      for (const slot of slots) mixed.cells[row * width + slot] = cells[((row + 1) % count) * width + slot];
    moves.push(mean((await score(mixed)).map((after, row) => Math.abs(after - before[row]) || 0)));
    await job.checkpoint();
  }
  return dials[indexOfLargest(moves)];
}
