import { holdOut } from '../../math/folds';
import type { Random } from '../../math/random';
import { range } from '../../math/vectors';
import { pickRows, type Rows } from '../../models/rows';
import type { Training } from '../../protocol/results/training';
import { learnDesign } from '../linear/design';
import { encode, type Encoder, learnEncoder, termMask } from '../network/encoder';
import { crossEntropy, dense, dropout, perceptron, squaredError } from '../network/layers';
import type { Feeds } from '../network/network';
import { concat } from '../network/operations';
import { constant, input, type Tensor } from '../network/tensor';
import { train } from '../network/train';
import { Weights } from '../network/weights';
import { uniformMasks } from './masks';
import { encodeRamps, learnRamps } from './ramps';

/** All that it takes to build a surrogate again. Plain data, which survives JSON. */
export interface SurrogateShape {
  encoder: Encoder;
  ramps?: Encoder;
  /** Without the mask as an input, an absent number cannot be told from an average one. */
  appendsMask: boolean;
  dropout: number;
  outputCount: number;
  /** Undoes the standardising of each output. Left out if the outputs are classes. */
  units?: { centres: number[]; spreads: number[] };
}

export interface SurrogateLesson {
  rows: Rows;
  categorical: readonly boolean[];
  /** The columns of each player. */
  players: readonly (readonly number[])[];
  /** What each row should give: probabilities of the classes, or else numbers. */
  targets: Rows;
  areClasses: boolean;
  random: Random;
  /** Draws the rows that are held out, if not `random`. */
  splitter?: Random;
  epochs?: number;
  appendsMask?: boolean;
}

export interface FittedSurrogate {
  shape: SurrogateShape;
  /** From the inputs `rows` and `mask`. */
  predictions: Tensor;
  /** The rows that it was not trained on. */
  heldOut: number[];
  training: Training;
}

const HIDDEN = 128;
export const BATCH_SIZE = 128;
/** Each held-out row is judged with several masks, until there are about this many. */
const HELD_OUT_MASKS = 2000;
/** Each ramp of a column gets at least this many rows, or it would be fitted to their noise. */
const ROWS_FOR_RAMP = 100;
const MOST_RAMPS = 16;
/** Dropout slows training, and pays only on a table that is smaller than this. */
const FEW_ROWS = 1000;

/** The network, whose `scores` are logits or standardised numbers. One raw row may go with many masks. */
function maskedNetwork(
  weights: Weights,
  shape: SurrogateShape,
): (raw: Tensor, mask: Tensor) => { scores: Tensor; predictions: Tensor } {
  const { encoder, ramps, appendsMask, outputCount, units } = shape;
  const width = encoder.terms.length + (ramps?.terms.length ?? 0) + (appendsMask ? encoder.playerCount : 0);
  const body = perceptron(weights, 'surrogate', [width, HIDDEN, HIDDEN], { dropout: shape.dropout });
  const head = dense(weights, 'surrogate.head', HIDDEN, outputCount, 0.1);
  return (raw, mask) => {
    const seen = concat([
      encode(encoder, raw).mul(termMask(encoder, mask)),
      ...(ramps ? [encodeRamps(ramps, raw).mul(termMask(ramps, mask))] : []),
      ...(appendsMask ? [mask] : []),
    ]);
    const scores = head(dropout(body(seen).relu(), shape.dropout));
    const predictions = units
      ? scores.mul(constant(units.spreads)).add(constant(units.centres))
      : scores.softmax();
    return { scores, predictions };
  };
}

/**
 * Trains a network to give a row's target from any of its players (Frye and others). The best such guess is the
 * target's mean among rows that share the known values, so the network stands in for the conditional game.
 */
export async function fitSurrogate(
  lesson: SurrogateLesson,
  job: { checkpoint: () => Promise<void>; progress: (done: number, total: number) => void },
): Promise<FittedSurrogate> {
  const { rows, targets, players, random, epochs = rows.count < FEW_ROWS ? 40 : 60 } = lesson;
  const split = holdOut(rows.count, lesson.splitter ?? random);
  const shape = shapeOf(lesson, pickRows(rows, split.rows));
  const weights = new Weights(random);
  const network = maskedNetwork(weights, shape);
  const { scores, predictions } = network(input('rows', [rows.width]), input('mask', [players.length]));
  const wanted = input('targets', [targets.width]);
  const { units } = shape;

  const batch = (picks: number[]): Feeds => ({
    rows: pickRows(rows, picks).cells,
    mask: uniformMasks(picks.length, players.length, random),
    targets: pickRows(targets, picks).cells,
  });
  const repeats = Math.ceil(HELD_OUT_MASKS / split.heldOut.length);
  const training = await train(
    {
      name: 'Surrogate',
      lossName: units ? 'Relative squared error' : 'Cross-entropy',
      loss: units
        ? squaredError(scores, wanted.sub(constant(units.centres)).div(constant(units.spreads)))
        : crossEntropy(scores, wanted),
      rows: split.rows,
      batch,
      heldOut: [batch(range(repeats).flatMap(() => split.heldOut))],
      random,
      epochs,
      batchSize: BATCH_SIZE,
      rate: 3e-3,
      schedule: 'cosine',
      patience: Math.max(10, Math.ceil(epochs / 3)),
      onEpoch: ({ losses }) => job.progress(losses.length, epochs),
    },
    job.checkpoint,
  );
  return { shape, predictions, heldOut: split.heldOut, training };
}

function shapeOf(lesson: SurrogateLesson, seen: Rows): SurrogateShape {
  const { categorical, players, targets, areClasses, appendsMask = true } = lesson;
  const encoder = learnEncoder(seen, categorical, players);
  const numbers = learnDesign(targets, []).encodings.flatMap((found) => ('place' in found ? [found] : []));
  return {
    encoder,
    ramps: learnRamps(encoder, seen, Math.min(MOST_RAMPS, Math.floor(seen.count / ROWS_FOR_RAMP))),
    appendsMask,
    dropout: seen.count < FEW_ROWS ? 0.1 : 0,
    outputCount: targets.width,
    units: areClasses
      ? undefined
      : {
          centres: numbers.map(({ centre }) => centre),
          // A constant has no spread, and a tiny one keeps it constant.
          spreads: numbers.map(({ spread }) => (Number.isFinite(spread) ? spread : 1e-12)),
        },
  };
}
