import type { Random } from '../../math/random';
import { mean, range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import type { Training } from '../../protocol/results/training';
import type { Feeds } from './network';
import { Optimiser, type OptimiserSettings } from './optimiser';
import type { Tensor } from './tensor';

export interface Lesson extends OptimiserSettings {
  /** What is trained, for the user: "Surrogate". */
  name: string;
  /** One number. */
  loss: Tensor;
  /** What the loss is, for the user: "Cross-entropy". */
  lossName: string;
  /** The training rows, by number. */
  rows: readonly number[];
  /** The feeds for some of those rows. `epoch` counts from 0. */
  batch: (rows: number[], random: Random, epoch: number) => Feeds | Promise<Feeds>;
  /** Batches whose losses are averaged. Without any, all epochs run and the last weights are kept. */
  heldOut?: readonly (Feeds | (() => Promise<Feeds>))[];
  /** What is judged on them, if not `loss`. */
  heldOutLoss?: Tensor;
  random: Random;
  /** The most epochs. */
  epochs: number;
  batchSize?: number;
  /** Steps in an epoch. By default one pass over the rows, within `USUAL_STEPS`. */
  steps?: number;
  rate?: number;
  schedule?: Schedule;
  /** Training stops after this many epochs without a better held-out loss. */
  patience?: number;
  /** An epoch's weights are the mean over its steps, which is steadier than the last of them. */
  isAveraged?: boolean;
  /** Called first, for batches that depend on the weights of the moment. */
  onStart?: (watch: Optimiser['watch']) => Promise<void>;
  /** Called after each epoch, when the parameters hold that epoch's values. */
  onEpoch?: (soFar: Training) => void | Promise<void>;
}

/** A plateau multiplies the rate by `factor` after every `patience` epochs without a better loss. */
export type Schedule = 'constant' | 'cosine' | { factor: number; patience: number };

/** A small table is passed over several times in an epoch, or patience would run out before it learns. */
const USUAL_STEPS = { least: 25, most: 200 };

const LOWEST_RATE = 1e-5;

/** Trains the parameters in place, and leaves them at the epoch with the best held-out loss. */
export async function train(lesson: Lesson, checkpoint: () => Promise<void>): Promise<Training> {
  await checkpoint();
  const optimiser = new Optimiser(lesson.loss, lesson);
  try {
    await lesson.onStart?.((outputs) => optimiser.watch(outputs));
    return await runEpochs(lesson, optimiser, checkpoint);
  } finally {
    await optimiser.close();
  }
}

async function runEpochs(
  lesson: Lesson,
  optimiser: Optimiser,
  checkpoint: () => Promise<void>,
): Promise<Training> {
  const { name, lossName, rows, random, epochs, heldOut = [], patience = 10 } = lesson;
  const { schedule = { factor: 0.5, patience: 3 } } = lesson;
  const size = Math.min(lesson.batchSize ?? 64, rows.length);
  const steps =
    lesson.steps ?? Math.min(Math.max(Math.ceil(rows.length / size), USUAL_STEPS.least), USUAL_STEPS.most);
  const nextRows = dealer(rows, size, random);
  const judge =
    heldOut.length > 0 && (await judgeOf(lesson.heldOutLoss ?? lesson.loss, heldOut, optimiser, checkpoint));
  const training: Training = {
    name,
    lossName,
    losses: [],
    heldOutLosses: [],
    bestEpoch: 0,
    steps: 0,
    stop: 'limit',
  };

  let rate = lesson.rate ?? 1e-3;
  let best = { loss: judge ? await judge() : Infinity, weights: optimiser.weights };
  let stagnant = 0;
  for (let epoch = 0; epoch < epochs && training.stop === 'limit'; epoch++) {
    let total = 0;
    const average = lesson.isAveraged ? new Float32Array(optimiser.weights.length) : undefined;
    for (let step = 0; step < steps && Number.isFinite(total); step++) {
      await checkpoint();
      const share =
        schedule === 'cosine' ? (1 + Math.cos((Math.PI * training.steps) / (epochs * steps))) / 2 : 1;
      total += await optimiser.step(await lesson.batch(nextRows(), random, epoch), rate * share, random);
      training.steps++;
      if (average) for (let at = 0; at < average.length; at++) average[at] += optimiser.weights[at] / steps;
    }
    const latest = optimiser.weights;
    optimiser.weights = average ?? latest;
    const loss = judge ? await judge() : total / steps;
    if (!Number.isFinite(total + loss)) {
      if (epoch === 0) throw diverged(name);
      training.stop = 'diverged';
      break;
    }
    training.losses.push(total / steps);
    if (judge) training.heldOutLosses.push(loss);
    stagnant = loss >= best.loss ? stagnant + 1 : 0;
    if (stagnant === 0 || !judge) {
      best = { loss: stagnant === 0 ? loss : best.loss, weights: optimiser.weights };
      training.bestEpoch = epoch + 1;
    }
    if (typeof schedule === 'object' && stagnant > 0 && stagnant % schedule.patience === 0)
      rate = Math.max(rate * schedule.factor, Math.min(rate, LOWEST_RATE));
    if (judge && stagnant >= patience) training.stop = 'plateau';
    if (lesson.onEpoch) {
      optimiser.store();
      await lesson.onEpoch(structuredClone(training));
    }
    optimiser.weights = latest;
  }
  optimiser.weights = best.weights;
  optimiser.store();
  return training;
}

async function judgeOf(
  loss: Tensor,
  batches: NonNullable<Lesson['heldOut']>,
  optimiser: Optimiser,
  checkpoint: () => Promise<void>,
): Promise<() => Promise<number>> {
  const run = await optimiser.watch({ 'held-out/loss': loss });
  return async () => {
    const losses: number[] = [];
    for (const batch of batches) {
      await checkpoint();
      const feeds = typeof batch === 'function' ? await batch() : batch;
      losses.push((await run(feeds))['held-out/loss'][0]);
    }
    return mean(losses);
  };
}

/** Deals batches of one size, and shuffles the rows whenever they run out. */
function dealer(rows: readonly number[], size: number, random: Random): () => number[] {
  const deck = [...rows];
  let next = deck.length;
  return () =>
    range(size).map(() => {
      if (next === deck.length) {
        random.shuffle(deck);
        next = 0;
      }
      return deck[next++];
    });
}

function diverged(name: string): InputError {
  return new InputError(
    `Training failed (${name}): the loss is not a finite number. ` +
      "Check the data and the model's predictions for infinite or extreme values.",
  );
}
