import { norm, range } from '../../math/vectors';
import { pickRows, type Rows } from '../../models/rows';
import type { Training } from '../../protocol/results/training';
import { encode, learnEncoder } from '../network/encoder';
import { dense, perceptron, squaredError } from '../network/layers';
import type { Feeds } from '../network/network';
import { concat } from '../network/operations';
import { constant, input, type Tensor } from '../network/tensor';
import { train } from '../network/train';
import { Weights } from '../network/weights';
import { Examples, type Syllabus } from './examples';
import { encodeRamps, learnRamps } from './ramps';

export interface FastShapLesson extends Syllabus {
  /** What is trained, for the user. */
  name: string;
  heldOut: Rows;
  categorical: readonly boolean[];
  epochs: number;
  /** The weight of the squared gap that the raw values leave to their total. */
  penalty: number;
  /** A network to train in place of the one for tables, and its inputs for the cells of some rows. */
  explainer?: { build: (total: Tensor) => Tensor; feedsOf: (cells: ArrayLike<number>) => Feeds };
}

const HIDDEN = 128;
const RAMPS = 24;
const STEPS = 50;
const FRESH_ROWS = 16;
const BATCH_SIZE = 128;
const HELD_OUT = { rows: 256, coalitions: 32 };

/** Shares the gap between the values and their total evenly. The gap keeps its sign. */
export function normalise(raw: Tensor, total: Tensor): Tensor {
  // Unlike a sum, a product is rounded the same wherever in a batch its row stands.
  const sums = raw.matmul(constant(new Float64Array(raw.width).fill(1), [raw.width, 1]));
  return raw.add(total.sub(sums).div(raw.width));
}

/**
 * FastSHAP (Jethani and others): trains a network to give a row's Shapley values, by the least squares that define
 * them. The tensor that it returns is made from the inputs `rows` and `total`, a row's worth less that of no players.
 */
export async function fitFastShap(
  lesson: FastShapLesson,
  job: { checkpoint: () => Promise<void>; progress: (done: number, total: number) => void },
): Promise<{ values: Tensor; training: Training }> {
  const { name, rows, players, random, epochs, coalitions, penalty, explainer } = lesson;
  const heldOutRows = pickRows(
    lesson.heldOut,
    range(HELD_OUT.rows).map((at) => at % lesson.heldOut.count),
  );
  const heldOut = await new Examples({ ...lesson, coalitions: HELD_OUT.coalitions, isPaired: true }).label(
    heldOutRows,
  );
  const unit = norm(heldOut.gains) / Math.sqrt(heldOut.gains.length) || 1e-12;

  const total = input('total', [1]);
  const raw =
    explainer?.build(total.div(unit)) ?? explainerOf(lesson, input('rows', [rows.width]), total.div(unit));
  const values = normalise(raw, total.div(unit));
  const lossOver = (count: number): Tensor => {
    const sums = input('masks', [count, players.length]).matmul(values.reshape([-1, players.length, 1]));
    return squaredError(sums.reshape([-1, count]), input('gains', [count]).div(unit));
  };
  const loss = lossOver(coalitions);

  const examples = new Examples(lesson);
  const feedsOf = (batch: Feeds): Feeds => ({ ...batch, ...explainer?.feedsOf(batch.rows) });
  const training = await train(
    {
      name,
      lossName: 'Relative squared error',
      loss: penalty > 0 ? loss.add(squaredError(raw.sum(-1, true), total.div(unit)).mul(penalty)) : loss,
      rows: range(rows.count),
      batchSize: FRESH_ROWS,
      batch: async (picks) => feedsOf(await examples.next(picks, BATCH_SIZE)),
      heldOut: [feedsOf(heldOut)],
      heldOutLoss: lossOver(HELD_OUT.coalitions),
      random,
      epochs,
      steps: STEPS,
      rate: 4e-3,
      schedule: 'cosine',
      patience: Math.max(10, Math.ceil(epochs / 2)),
      onEpoch: ({ losses }) => job.progress(losses.length, epochs),
    },
    job.checkpoint,
  );
  return { values: values.mul(unit), training };
}

/** Numbers further out than this many deviations reach the values only along the straight path. */
const MOST_DEVIATIONS = 4;

/** A perceptron, with a straight path beside it on which effects that add up are learned exactly. */
function explainerOf(
  { rows, categorical, players, random }: FastShapLesson,
  raw: Tensor,
  total: Tensor,
): Tensor {
  const weights = new Weights(random);
  const encoder = learnEncoder(rows, categorical, players);
  const ramps = learnRamps(encoder, rows, RAMPS);
  const terms = encode(encoder, raw);
  const seen = concat([
    terms.clip(-MOST_DEVIATIONS, MOST_DEVIATIONS),
    ...(ramps ? [encodeRamps(ramps, raw)] : []),
    total.clip(-MOST_DEVIATIONS, MOST_DEVIATIONS),
  ]);
  const deep = perceptron(weights, 'fastshap', [seen.width, HIDDEN, HIDDEN, players.length], { gain: 0 });
  const straight = dense(weights, 'fastshap.straight', terms.width + 1, players.length, 0);
  return deep(seen).add(straight(concat([terms, total])));
}
