import { type Field, fieldsOf, shareMatrix } from '../../../estimators/harsanyi/fields';
import type { HarsanyiNet } from '../../../learn/harsanyi/unit';
import { evaluate, type Feeds } from '../../../learn/network/network';
import { constant, input, type Tensor } from '../../../learn/network/tensor';
import { type Lesson, train } from '../../../learn/network/train';
import { accuracy, rSquared, standardErrorOf } from '../../../math/metrics';
import { InputError } from '../../../protocol/errors';
import { DEFAULTS } from '../../../protocol/options/options';
import { countOf } from '../../../protocol/words';
import type { Inquiry } from '../../explain/inquiry';
import type { Job } from '../../job';
import type { Learned } from '../explainer-file';

export interface Split {
  rows: number[];
  heldOut: number[];
}

/** What a network is taught, from the model or from labels. */
export interface Course {
  /** It is the model's game, in which an absent player is not just an average one. */
  isDistilled: boolean;
  outputCount: number;
  /** An output is its offset, plus the spread times what the units add up to. */
  scaling: { offsets: number[]; spread: number };
  lossName: string;
  /** Takes the units' sums, before scaling. */
  lossOf: (sums: Tensor) => Tensor;
  examples: number[];
  batch: Lesson['batch'];
  /** Decides when training stops. */
  heldOut: Feeds;
  checks: Check[];
  modelRows: number;
}

/** Held-out examples. For `accuracy` the truth is each one's class. */
export interface Check {
  name: 'rSquared' | 'maskedRSquared' | 'accuracy';
  feeds: Feeds;
  truth: ArrayLike<number>;
}

/** A network with what it reads. */
export interface Pupil {
  net: HarsanyiNet;
  inputs: Tensor;
  playerCount: number;
  blocks: number;
}

export type Pace = Pick<Lesson, 'epochs' | 'batchSize' | 'steps' | 'rate' | 'decay' | 'random'>;

/** What is kept with a trained network, whatever its form. */
export interface Taught {
  fields: Field[];
  scaling: Course['scaling'];
  fit: Record<string, number>;
  /** For each block, the share of its units that are active on a held-out example. */
  activity: number[];
  modelRows: number;
}

export type Output = 'prediction' | 'values' | 'effects';

const LEAST_BUDGET = 500;

/** Trains the network, and makes the graph that gives its predictions with their values. */
export async function teach(
  { net, inputs, playerCount, blocks }: Pupil,
  course: Course,
  pace: Pace,
  job: Job,
): Promise<Omit<Learned<Taught, Output>, 'description'>> {
  const { scaling, checks, outputCount } = course;
  const taught = net.read(inputs, input('mask', [playerCount]));
  const training = await train(
    {
      ...pace,
      name: 'HarsanyiNet',
      lossName: course.lossName,
      loss: course.lossOf(taught.outputs),
      rows: course.examples,
      batch: course.batch,
      heldOut: [course.heldOut],
      schedule: 'cosine',
      clip: 1,
      onEpoch: ({ losses }) => job.progress(losses.length, pace.epochs),
    },
    job.checkpoint,
  );
  const predictionOf = (sums: Tensor): Tensor => sums.mul(scaling.spread).add(constant(scaling.offsets));

  const fit: Record<string, number> = {};
  for (const { name, feeds, truth } of checks) {
    await job.checkpoint();
    const outputs = predictionOf(taught.outputs);
    const isChance = name === 'accuracy' && outputCount === 1;
    const { seen } = await evaluate({ seen: isChance ? outputs.sigmoid() : outputs }, feeds);
    const score = (name === 'accuracy' ? accuracy : rSquared)(truth, seen);
    const error = standardErrorOf(score);
    // With one example, or all alike, there is nothing to measure.
    if (Number.isFinite(score.value + error))
      Object.assign(fit, { [name]: score.value, [`${name}StandardError`]: error });
  }
  const isActive = taught.effects.abs().sum(1).greater(0);
  const { activity } = await evaluate(
    { activity: isActive.reshape([-1, blocks, isActive.width / blocks]).mean([0, 2]) },
    checks[0].feeds,
  );

  const fields = fieldsOf(net.children(), playerCount);
  const whole = net.read(inputs);
  const effects = whole.effects.mul(scaling.spread);
  return {
    outputs: {
      prediction: predictionOf(whole.outputs),
      values: effects.matmul(constant(shareMatrix(fields, playerCount), [fields.length, playerCount])),
      effects,
    },
    details: { fields, scaling, fit, activity: Array.from(activity), modelRows: course.modelRows },
    trainings: [training],
  };
}

/** The rows that training may send to the model, besides the background. */
export function budgetOf({ options, question }: Inquiry): number {
  if (options.budget === undefined) return DEFAULTS.budget;
  const least = LEAST_BUDGET + question.background.count;
  if (options.budget >= least) return options.budget - question.background.count;
  throw new InputError(
    `A HarsanyiNet cannot learn the model from ${countOf(options.budget, 'model row')}. ` +
      `Raise the budget to at least ${least.toLocaleString('en-US')}, or leave it out.`,
  );
}
