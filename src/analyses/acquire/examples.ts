import { makeFolds } from '../../math/folds';
import { Random } from '../../math/random';
import { indexOfLargest, range } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import { countOf, quote } from '../../protocol/words';
import { checkFinite } from '../setup/finite';
import type { Job } from '../job';
import { readLabels } from '../setup/labels';
import { inChunks } from '../setup/selection';
import type { Setup } from '../setup/setup';
import { type Cases, levelsOfRows } from './images/setup';
import type { Plan } from './plan';

/** Some rows of the data, with what there is to predict for them. */
export interface Examples {
  /** As the networks take them. */
  rows: Rows;
  /** The model's probabilities, or its one number. */
  predictions: Rows;
  /** The model's likeliest class, or its number. */
  decisions: Float64Array;
  /** The labels or, without any, the decisions. */
  truths: Float64Array;
}

export interface Split {
  training: number[];
  validation: number[];
  test: number[];
}

export const FEWEST_ROWS = 25;
const MOST = { validation: 1000, test: 2000 };
const CHUNK_ROWS = 2048;

export const classCountOf = ({ model }: Setup): number =>
  model.task === 'classification' ? model.outputs.length : 0;

export async function readExamples(setup: Cases, plan: Plan, picks: number[], job: Job): Promise<Examples> {
  const { model, data } = setup;
  const classCount = classCountOf(setup);
  const outputs: number[] = [];
  for (const chunk of inChunks(picks, CHUNK_ROWS)) {
    await job.checkpoint();
    for (const value of checkFinite(await model.predict(data.rows(chunk)), model, data, chunk))
      outputs.push(value);
  }
  const isKept = (_: number, at: number): boolean =>
    classCount > 0 || at % model.outputs.length === plan.output;
  const cells = Float64Array.from(outputs.filter(isKept));
  const decisions = Float64Array.from(picks, (_, at) =>
    classCount > 0 ? indexOfLargest(cells.subarray(at * classCount, (at + 1) * classCount)) : cells[at],
  );
  const labels = readLabels(setup)?.values;
  return {
    rows: setup.folder ? levelsOfRows(setup.folder, data.rows(picks)) : data.rows(picks),
    predictions: { count: picks.length, width: classCount || 1, cells },
    decisions,
    truths: labels ? Float64Array.from(picks, (row) => labels[row]) : decisions,
  };
}

/** Three, one and one fifths of at most `most` rows, class by class. A large table trains on a larger share. */
export function splitRows(setup: Setup, { seed, trainOn }: Plan, most: number): Split {
  const { table } = setup.data;
  const labels = readLabels(setup)?.values;
  if (trainOn === 'labels' && !labels) {
    throw new InputError(
      setup.target
        ? `${quote(setup.target.name)} of ${table.name} does not hold what ${setup.model.name} predicts. Name another target, or train on the model.`
        : `Training on labels needs a target. Name its column in ${table.name}, or train on the model.`,
    );
  }
  const usable = range(table.rowCount).filter((row) => !labels || Number.isFinite(labels[row]));
  if (usable.length < FEWEST_ROWS) {
    throw new InputError(
      `${table.name} has ${countOf(usable.length, labels ? 'labelled row' : 'row')}, too few to learn what to measure. Give at least ${FEWEST_ROWS}, and better some hundreds.`,
    );
  }
  const random = new Random(seed);
  const picks = random.sample(usable.length, most).map((at) => usable[at]);
  const strata = labels && classCountOf(setup) > 0 ? picks.map((row) => labels[row]) : undefined;
  const [test, validation, ...others] = makeFolds(picks.length, 5, random, strata).map(({ heldOut }) =>
    random.shuffle(heldOut.map((at) => picks[at])),
  );
  const spare = [...test.splice(MOST.test), ...validation.splice(MOST.validation)];
  return { training: [...others.flat(), ...spare], validation, test };
}
