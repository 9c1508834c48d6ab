import { Random } from '../../math/random';
import { range } from '../../math/vectors';
import type { Training } from '../../protocol/results/training';
import type { Feeds } from '../network/network';
import { type Lesson, train } from '../network/train';
import { type Course, maskedBatch, windowBatch } from './batches';
import type { Networks } from './networks';
import type { Agent } from './paths';

export interface School {
  course: Course;
  networks: Networks;
  training: number[];
  validation: number[];
  seed: number;
  /** The most epochs of each lesson. */
  epochs: Record<'predictor' | 'firstStage' | 'secondStage', number>;
  checkpoint: () => Promise<void>;
  onEpoch: () => void;
}

type Common = Required<
  Pick<Lesson, 'rows' | 'batchSize' | 'steps' | 'schedule' | 'patience' | 'clip' | 'onEpoch'>
>;

/** Steps of all windows in a batch, whatever the context. */
const BATCH_STEPS = 192;
const JUDGED_STEPS = 2048;
const PREDICTOR_BATCH = 128;
const EPOCH_BATCHES = { least: 20, most: 75 };
const SPARE_WEIGHT = 0.5;

/** The predictor alone, on random masks. */
export function pretrain(school: School): Promise<Training> {
  const { course, networks, seed } = school;
  const batch = (picks: number[], random: Random): Feeds => maskedBatch(course, picks, random);
  const lesson: Lesson = {
    ...common(school, PREDICTOR_BATCH),
    name: 'Masked predictor',
    lossName: course.targets.width > 1 ? 'Cross-entropy' : 'Squared error',
    loss: networks.spareLoss,
    batch,
    heldOut: [batch(judged(school, JUDGED_STEPS), new Random(seed, 1))],
    random: new Random(seed, 2),
    epochs: school.epochs.predictor,
    rate: 3e-3,
  };
  return train(lesson, school.checkpoint);
}

/** Both networks, on the teacher's order. */
export async function followTeacher(school: School): Promise<Training> {
  const { course, seed } = school;
  const batch = (picks: number[], random: Random): Promise<Feeds> => windowBatch(course, picks, random);
  const lesson: Lesson = {
    ...joint(school),
    name: "Stage 1, the teacher's order",
    batch,
    heldOut: [await batch(judged(school, Math.ceil(JUDGED_STEPS / course.context)), new Random(seed, 3))],
    random: new Random(seed, 4),
    epochs: school.epochs.firstStage,
    rate: 3e-3,
  };
  return train(lesson, school.checkpoint);
}

/**
 * Both networks, on the policy's own order, which is rolled out anew for each batch. The teacher's masks betray
 * hidden values, and here the predictor unlearns that. Epochs are judged by its loss alone, which is the aim.
 */
export function followPolicy(school: School): Promise<Training> {
  const { course, networks, seed, checkpoint } = school;
  let agent: Agent;
  const batch = (picks: number[], random: Random): Promise<Feeds> =>
    windowBatch(course, picks, random, agent);
  const shared = joint(school);
  const lesson: Lesson = {
    ...shared,
    name: "Stage 2, the policy's own order",
    async onStart(watch) {
      agent = { ...course, run: await watch(networks.outputs), checkpoint };
    },
    batch,
    heldOut: [() => batch(judged(school, Math.ceil(JUDGED_STEPS / course.context)), new Random(seed, 5))],
    heldOutLoss: networks.predictorLoss,
    random: new Random(seed, 6),
    epochs: school.epochs.secondStage,
    steps: Math.ceil(shared.steps / 2),
    rate: 1.5e-3,
  };
  return train(lesson, checkpoint);
}

function common({ training, onEpoch }: School, batchSize: number): Common {
  const { least, most } = EPOCH_BATCHES;
  const steps = Math.min(most, Math.max(least, Math.ceil(training.length / batchSize)));
  return { rows: training, batchSize, steps, schedule: 'cosine', patience: 6, clip: 2, onEpoch };
}

function joint(school: School): Common & Pick<Lesson, 'lossName' | 'loss'> {
  const { predictorLoss, spareLoss, policyLoss } = school.networks;
  return {
    ...common(school, Math.ceil(BATCH_STEPS / Math.max(2, school.course.context))),
    lossName: 'Loss',
    loss: predictorLoss.add(policyLoss).add(spareLoss.mul(SPARE_WEIGHT)),
  };
}

/** Validation rows, of which a few are repeated with other masks, to steady the loss. */
function judged({ validation }: School, count: number): number[] {
  return range(Math.min(count, 4 * validation.length)).map((at) => validation[at % validation.length]);
}
