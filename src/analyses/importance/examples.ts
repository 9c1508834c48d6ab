import { scaled } from '../../estimators/forest/out-of-bag';
import type { LabelledRows } from '../../estimators/warm-start/refitter';
import type { SlotKind } from '../../games/domain';
import type { Player } from '../../games/players/players';
import type { Score } from '../../math/metrics';
import { Random } from '../../math/random';
import { range, sum } from '../../math/vectors';
import { emptyRows, pickRows } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import type { Metric } from '../../protocol/options/importance';
import { DEFAULTS, type Options } from '../../protocol/options/options';
import { countOf, quote } from '../../protocol/words';
import { isLoss, METRIC_UNITS, SCORERS } from './labelled';
import type { Assignment } from './method';
import { Predictor } from './predictor';
import { readSource, type Source } from './source';

/** Labelled rows to fit and to test on, with or without a model. Those of the data come first. */
export interface Examples extends LabelledRows, Pick<Source, 'columns' | 'network' | 'output'> {
  players: Player[];
  kinds: SlotKind[];
  file: string;
  dataCount: number;
  /** The file of the further rows. */
  trainingFile?: string;
  events?: Float64Array;
  metric: Metric;
  model?: Predictor;
  /** Which rows these are. */
  origin: string;
  warnings: string[];
}

/** The size of a task, from which a method tells how many rows of a file to take unless rows are named. */
export type RowLimit = (size: { playerCount: number; slotCount: number; width: number }) => number;

const LEAST_ROWS = 20;
/** The metric on the listed examples, negated where more is better. */
export function lossOn(
  { labels, events, metric }: Examples,
  rows: number[],
  predictions: Float64Array,
): Score {
  const pick = (values: Float64Array): Float64Array => new Float64Array(rows).map((row) => values[row]);
  const score = SCORERS[metric](pick(labels), predictions, events && pick(events));
  if (!Number.isFinite(score.value)) {
    throw new InputError(
      `The ${METRIC_UNITS[metric]} is undefined on the test rows, as their outcomes do not differ. Choose more rows, or another metric.`,
    );
  }
  return scaled(score, isLoss(metric) ? 1 : -1);
}

export async function readExamples(assignment: Assignment, limit: RowLimit): Promise<Examples> {
  const { study, job } = assignment;
  const { files, model, ...source } = await readSource(assignment);
  const most = limit({
    playerCount: source.players.length,
    slotCount: source.kinds.length,
    width: source.width,
  });
  const chosen = files.map(({ usable, name }) => sampleRows(usable.length, name, most, study.options));
  const rows = emptyRows(sum(chosen.map(({ places }) => places.length)), source.kinds.length);
  const labels = new Float64Array(rows.count);
  let start = 0;
  chosen.forEach(({ places }, at) => {
    rows.cells.set(files[at].rows(places.map((place) => files[at].usable[place])).cells, start * rows.width);
    for (const place of places) labels[start++] = files[at].labels[place];
  });
  if (labels.every((label) => label === labels[0])) {
    throw new InputError(
      `The target ${quote(study.target ?? '')} is the same in all chosen rows of ${files[0].name}, so no feature can matter to it. Choose more rows, or another target.`,
    );
  }
  const { places } = chosen[0];
  const { events, width } = source;
  const known = model && pickRows({ count: files[0].usable.length, width, cells: model.predictions }, places);
  return {
    ...source,
    rows,
    labels,
    events: events && Float64Array.from(places, (place) => events[place]),
    file: files[0].name,
    dataCount: places.length,
    trainingFile: files[1]?.name,
    model: model && new Predictor(model, rows, width, job, known?.cells),
    origin: chosen.map(({ origin }) => origin).join(', and '),
  };
}

/** Places among `count` rows. */
export function sampleRows(
  count: number,
  file: string,
  most: number,
  options: Options,
): { places: number[]; origin: string } {
  const { rows, seed = DEFAULTS.seed } = options;
  if (count < LEAST_ROWS) {
    throw new InputError(
      `This method takes at least ${LEAST_ROWS} usable rows, and ${file} has ${count} among those chosen. Choose more rows.`,
    );
  }
  if (rows !== undefined || count <= most)
    return { places: range(count), origin: `${countOf(count, 'row')} of ${file}` };
  const places = new Random(seed).sample(count, Math.floor(most));
  return {
    places,
    origin: `${countOf(places.length, 'row')} sampled with seed ${seed} from the ${count.toLocaleString('en-US')} of ${file} (--rows all takes all)`,
  };
}
