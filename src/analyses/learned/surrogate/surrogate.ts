import { findColumn } from '../../../data/table';
import { fitSurrogate, type SurrogateShape } from '../../../learn/amortised/surrogate';
import { Random } from '../../../math/random';
import { range } from '../../../math/vectors';
import type { Encoded } from '../../../models/encode';
import { emptyRows, type Rows, sliceRows } from '../../../models/rows';
import { InputError } from '../../../protocol/errors';
import { DRAWN_DEFAULTS, type Options } from '../../../protocol/options/options';
import { countOf, quote } from '../../../protocol/words';
import type { Question } from '../../explain/question';
import { checkFinite } from '../../setup/finite';
import type { Job } from '../../job';
import { readLabels } from '../../setup/labels';
import type { Setup } from '../../setup/setup';
import { categoricalOf } from '../categorical';
import { type Trained, trainOnce } from '../store';

export interface SurrogateSettings extends Pick<Options, 'trainOn' | 'epochs' | 'appendMask'> {
  /** Default: the question's. */
  seed?: number;
  /** Draws the first weights and the masks anew. The rows that are held out stay. */
  attempt?: number;
  /** Learns the one number that the question explains, on its scale, rather than all of the model's outputs. */
  isOfScore?: boolean;
}

interface Details {
  shape: SurrogateShape;
  /** Rows of the source. */
  heldOut: number[];
  rowCount: number;
}

/** A network that gives the model's outputs, or the target, from any of a row's features. */
export interface Surrogate extends Trained<Details, 'predictions'> {
  /** The table that it learned from, and the rows of it, with those that were held out. */
  source: Encoded;
  picks: number[];
  /** All outputs for each mask in turn. `rows` has one row for each mask, or one for all. */
  predict(rows: Rows, masks: Uint8Array, checkpoint?: Job['checkpoint']): Promise<Float64Array>;
}

const FEWEST_ROWS = 5;
const CHUNK = 2048;
const STAND_BY = { background: 100, data: 200 };

/** A network learns nothing from the few rows that do for a marginal background, so the data then teaches it. */
export function learnsFromData({ background, data }: Setup): boolean {
  const { rowCount = Infinity } = background?.table ?? {};
  return rowCount < STAND_BY.background && data.table.rowCount >= STAND_BY.data;
}

/** Trains the surrogate, or finds it trained. */
export async function surrogateOf(
  question: Question,
  settings: SurrogateSettings,
  job: Job,
): Promise<Surrogate> {
  const { setup, backgroundPicks, output, scale } = question;
  const {
    trainOn = 'model',
    seed = question.seed,
    epochs,
    appendMask = true,
    isOfScore = false,
    attempt = 0,
  } = settings;
  const [source, picks] = learnsFromData(setup)
    ? [setup.data, new Random(seed).sample(setup.data.table.rowCount, DRAWN_DEFAULTS.normalBackgroundSize)]
    : [setup.background ?? setup.data, backgroundPicks];
  const lesson = [trainOn, seed, attempt, epochs, appendMask, isOfScore && [output, scale]];

  const trained = await trainOnce(
    { kind: 'surrogate', setup, settings: [...lesson, source === setup.data, Int32Array.from(picks)] },
    job,
    async (own) => {
      const { used, targets } =
        trainOn === 'labels'
          ? labelsOf(question, source, picks)
          : await outputsOf(question, source, picks, isOfScore);
      if (used.length < FEWEST_ROWS) {
        throw new InputError(
          `A surrogate cannot be trained on ${countOf(used.length, 'row')} of ${source.table.name}. Use a background of some hundreds.`,
        );
      }
      const rows = source.rows(used);
      const areClasses = setup.model.task === 'classification' && !isOfScore;
      const { shape, predictions, heldOut, training } = await fitSurrogate(
        {
          rows,
          categorical: categoricalOf(question, rows),
          players: setup.players.map(({ slots }) => slots),
          targets,
          areClasses,
          random: new Random(seed, 7, attempt),
          splitter: new Random(seed, 8),
          epochs,
          appendsMask: appendMask,
        },
        own,
      );
      return {
        outputs: { predictions },
        description:
          `A surrogate of ${trainOn === 'labels' ? 'the target' : setup.model.name}. "rows" holds the columns of attrix.columns, with NaN where ` +
          'one is missing, and "mask" a 1 for each feature of attrix.players that is known. "predictions" holds the mean, given ' +
          `those, of: ${(isOfScore ? [`the ${question.scorer.unit} of ${setup.model.outputs[output]}`] : setup.model.outputs).join(', ')}.`,
        details: { shape, heldOut: heldOut.map((at) => used[at]), rowCount: used.length - heldOut.length },
        trainings: [training],
      };
    },
  );
  return { ...trained, source, picks, predict: (...given) => predict(trained, ...given) };
}

async function predict(
  { run, details: { shape } }: Trained<Details, 'predictions'>,
  rows: Rows,
  masks: Uint8Array,
  checkpoint?: Job['checkpoint'],
): Promise<Float64Array> {
  const { playerCount } = shape.encoder;
  const count = masks.length / playerCount;
  const all = new Float64Array(count * shape.outputCount);
  for (let start = 0; start < count; start += CHUNK) {
    const { predictions } = await run({
      rows: (rows.count === 1 ? rows : sliceRows(rows, start, start + CHUNK)).cells,
      mask: masks.subarray(start * playerCount, (start + CHUNK) * playerCount),
    });
    all.set(predictions, start * shape.outputCount);
    await checkpoint?.();
  }
  return all;
}

interface Examples {
  /** The picks that have a target. */
  used: number[];
  targets: Rows;
}

async function outputsOf(
  { setup: { model }, scorer }: Question,
  source: Encoded,
  picks: number[],
  isOfScore: boolean,
): Promise<Examples> {
  const rows = source.rows(picks);
  const cells = checkFinite(
    await (isOfScore ? scorer.score(rows) : model.predict(rows)),
    model,
    source,
    picks,
  );
  return { used: picks, targets: { count: picks.length, width: cells.length / picks.length, cells } };
}

/** The target of the rows that have one. A class is a probability of 1. */
export function labelsOf({ setup }: Question, source: Encoded, picks: number[]): Examples {
  const { model } = setup;
  if (!setup.target)
    throw new InputError('Training on the labels needs a target. Name its column with --target.');
  const { name } = setup.target;
  const labels = readLabels({ model, target: findColumn(source.table, name) });
  if (!labels || (model.task === 'regression' && model.outputs.length > 1)) {
    throw new InputError(
      `${source.table.name} has no column ${quote(name)} that holds what ${model.name} predicts. Add it, or train on the model.`,
    );
  }
  const used = picks.filter((row) => Number.isFinite(labels.values[row]));
  const targets = emptyRows(used.length, model.outputs.length);
  for (const at of range(used.length)) {
    const label = labels.values[used[at]];
    if (model.task === 'regression') targets.cells[at] = label;
    else targets.cells[at * targets.width + label] = 1;
  }
  return { used, targets };
}
