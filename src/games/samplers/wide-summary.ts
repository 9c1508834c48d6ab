import { columnOf, distinctRows, fingerprint, pickColumns, placeColumns } from '../../learn/columns';
import { countBelow } from '../../math/ranks';
import { centred, largestMagnitude, norm, range } from '../../math/vectors';
import { emptyRows, pickRows, type Rows } from '../../models/rows';
import { countOf, quote } from '../../protocol/words';
import type { Domain } from '../domain';
import { fitComponents, rowOf } from './wide-components';
import { fitMediatorSummary, FOLDS, type Learner } from './wide-mediator';

export interface SummaryOptions {
  components: number;
  /** The players to predict from the wide one. */
  mediators: number[];
  learner: Learner;
  seed: number;
  checkpoint: () => Promise<void>;
}

/** A few scores that stand for a wide player's columns. */
export interface Summary {
  width: number;
  notes: string[];
  scoresOf(columns: Rows): Rows;
  /** The columns of the reference rows with the nearest scores. */
  columnsNear(scores: Rows): Rows;
}

/** A mediator with several columns or categories is predicted in this many of its own components. */
const TARGETS_PER_MEDIATOR = 3;

function columnsOf({ players, kinds, rows }: Domain, player: number): { rows: Rows; categorical: boolean[] } {
  const { slots } = players[player];
  return { rows: pickColumns(rows, slots), categorical: slots.map((slot) => kinds[slot] === 'category') };
}

export async function fitSummary(domain: Domain, player: number, options: SummaryOptions): Promise<Summary> {
  const { rows, categorical } = columnsOf(domain, player);
  const components = await fitComponents(rows, categorical, options.components, options.checkpoint);
  const leading = components.scores(rows);
  const name = quote(domain.players[player].name);
  const notes = [
    `The ${countOf(rows.width, 'column')} of ${name} are modelled by ${countOf(leading.width, 'principal component')}, with ${percent(components.share)} of their variance. When it is absent, the nearest reference row lends its columns.`,
  ];

  const predictions: { reference: Float64Array; predict: (given: Rows) => Float64Array }[] = [];
  for (const mediator of options.mediators) {
    const targets = await targetsOf(domain, mediator, options.checkpoint);
    const fits: string[] = [];
    for (const labels of targets) {
      const { outOfFold, rSquared, predict } = await fitMediatorSummary(rows, labels, {
        ...options,
        categorical,
      });
      // A prediction counts in distances as much as the first component does.
      const scale = spreadOf(columnOf(leading, 0)) / (spreadOf(outOfFold) || Infinity);
      const scaled = (values: Float64Array): Float64Array => values.map((value) => value * scale);
      predictions.push({ reference: scaled(outOfFold), predict: (given) => scaled(predict(given)) });
      fits.push(rSquared.toFixed(2));
    }
    const child = quote(domain.players[mediator].name);
    notes.push(
      fits.length > 0
        ? `The summary of ${name} also predicts ${child}, with a held-out R² of ${fits.join(', ')}.`
        : `The summary of ${name} leaves out ${child}, which is constant or has too few values to learn from.`,
    );
  }

  const width = leading.width + predictions.length;
  const join = (first: Rows, others: Float64Array[]): Rows => {
    const scores = emptyRows(first.count, width);
    placeColumns(first, scores, range(first.width));
    others.forEach((cells, at) =>
      placeColumns({ count: first.count, width: 1, cells }, scores, [first.width + at]),
    );
    return scores;
  };
  const reference = join(
    leading,
    predictions.map((each) => each.reference),
  );
  const places = new Map(range(rows.count).map((row) => [fingerprint(rowOf(rows, row)), row]));

  const scoresOf = (columns: Rows): Rows => {
    const { numbers, firsts } = distinctRows(columns);
    const distinct = emptyRows(firsts.length, width);
    firsts.forEach((first, at) => {
      const own = pickRows(columns, [first]);
      // A reference row keeps its out-of-fold scores, on which the sampler is fitted.
      const place = places.get(fingerprint(own.cells));
      const fresh = (): Rows =>
        join(
          components.scores(own),
          predictions.map(({ predict }) => predict(own)),
        );
      distinct.cells.set(place === undefined ? fresh().cells : rowOf(reference, place), at * width);
    });
    return pickRows(distinct, numbers);
  };
  const nearest = nearestRow(reference, [...places.values()]);
  const columnsNear = (scores: Rows): Rows =>
    pickRows(
      rows,
      range(scores.count).map((row) => nearest(rowOf(scores, row))),
    );
  return { width, notes, scoresOf, columnsNear };
}

const percent = (share: number): string => `${Math.round(100 * share)}%`;

const spreadOf = (values: Float64Array): number => norm(centred(values));

/** What to predict of a mediator. NaN where all its cells are missing. */
async function targetsOf(
  domain: Domain,
  mediator: number,
  checkpoint: () => Promise<void>,
): Promise<Float64Array[]> {
  const { rows, categorical } = columnsOf(domain, mediator);
  const present = range(rows.count).filter((row) => !rowOf(rows, row).every(Number.isNaN));
  if (present.length < 2 * FOLDS) return [];
  const known = pickRows(rows, present);
  const scores = (await fitComponents(known, categorical, TARGETS_PER_MEDIATOR, checkpoint)).scores(known);
  if (largestMagnitude(scores.cells) === 0) return [];
  return range(scores.width).map((component) => {
    const labels = new Float64Array(rows.count).fill(NaN);
    present.forEach((row, at) => (labels[row] = scores.cells[at * scores.width + component]));
    return labels;
  });
}

/** Searches outwards along the first score, which varies most, until that alone is too far off. */
function nearestRow(reference: Rows, candidates: number[]): (scores: Float64Array) => number {
  const { width } = reference;
  const sorted = candidates.sort((a, b) => reference.cells[a * width] - reference.cells[b * width]);
  const { cells } = pickRows(reference, sorted);
  const firstScores = sorted.map((_, at) => cells[at * width]);
  return (scores) => {
    const start = countBelow(firstScores, scores[0]);
    let [best, least] = [0, Infinity];
    for (const step of [1, -1]) {
      for (let at = step > 0 ? start : start - 1; at >= 0 && at < sorted.length; at += step) {
        let distance = (cells[at * width] - scores[0]) ** 2;
        if (distance >= least) break;
        for (let score = 1; score < width && distance < least; score++)
          distance += (cells[at * width + score] - scores[score]) ** 2;
        if (distance < least) [best, least] = [at, distance];
      }
    }
    return sorted[best];
  };
}
