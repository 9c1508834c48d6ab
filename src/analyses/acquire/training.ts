import type { Course } from '../../learn/acquire/batches';
import { followPolicy, followTeacher, pretrain, type School } from '../../learn/acquire/lessons';
import { buildNetworks, type Frame } from '../../learn/acquire/networks';
import { type Agent, type Path, predictAlong, rollOut } from '../../learn/acquire/paths';
import { learnEncoder } from '../../learn/network/encoder';
import { Network, type Numbers } from '../../learn/network/network';
import { Weights } from '../../learn/network/weights';
import { writeNetwork } from '../../learn/network/write';
import { measureOf, type Score } from '../../math/metrics';
import { Random } from '../../math/random';
import { indexOfLargest, mean, range } from '../../math/vectors';
import { pickRows, type Rows } from '../../models/rows';
import type { AcquisitionResult } from '../../protocol/results/acquire';
import { InputError } from '../../protocol/errors';
import type { Measure } from '../../protocol/results/measure';
import type { Study } from '../../protocol/options/options';
import { descending } from '../../protocol/results/ranks';
import type { Training } from '../../protocol/results/training';
import { kindsOf } from '../importance/source';
import type { Job } from '../job';
import type { Learned } from '../learned/explainer-file';
import type { Loader } from '../setup/loader';
import type { Setup } from '../setup/setup';
import { calibrateClasses, calibrateNumbers, type Calibration } from './calibration';
import { consult } from './consult';
import { classCountOf, type Examples, readExamples, splitRows } from './examples';
import type { Cases } from './images/setup';
import type { Plan } from './plan';
import { judgeOf, meanOf, metricFor, type Standard } from './scores';
import { hireTeacher, staticOrderOf } from './teacher';

/** What is kept with the networks. */
export interface Details extends Pick<AcquisitionResult, 'teacher' | 'split' | 'openingScores' | 'warnings'> {
  frame: Frame;
  staticOrder: Path;
  openingCount: number;
  standard: Standard;
  calibration: Calibration;
  /** The test rows, and the start of the teacher's order for each. */
  test: number[];
  testRankings: Path[];
  firstStage: Measure;
}

type Examined = Pick<Examples, 'truths'> & { along: Numbers[][]; score: Score };

const EPOCHS = { predictor: 30, firstStage: 14, secondStage: 10 };
/** A model's predictions hold no noise to overfit. */
const DROPOUT = { labels: 0.3, model: 0 };
/** The share of the progress bar that the teacher gets. */
const TEACHING = 20;

const DESCRIPTION =
  'For windows of steps: `predictions` of a masked predictor, and `choices`, the logits of the next feature to measure.';

export async function trainAcquirer(
  study: Study,
  setup: Cases,
  plan: Plan,
  loader: Loader,
  job: Job,
): Promise<Learned<Details, 'predictions' | 'choices'>> {
  const { seed, context, steps, openings } = plan;
  const { checkpoint } = job;
  const { folder } = setup;
  const teacher = await hireTeacher(study, plan, loader, job);
  const split = splitRows(setup, plan, teacher.mostRows);
  const picks = [...split.training, ...split.validation, ...split.test];
  const places = range(picks.length);
  const training = places.splice(0, split.training.length);
  const validation = places.splice(0, split.validation.length);
  const test = places;

  const examples = await readExamples(setup, plan, picks, job);
  const { targets, standard } = targetsOf(setup, plan, examples, training);
  const teaching = await consult(teacher, setup, plan, picks, examples, {
    ...job,
    progress: (done, total) => job.progress(Math.floor((TEACHING * done) / total), 100),
  });
  // A limit on the cost passes over features, so more are kept than are measured.
  const rankings = teaching.scores.map((scores) => descending(scores).slice(0, 3 * steps));
  await checkpoint();
  const staticOrder = staticOrderOf(training.map((at) => teaching.scores[at]));
  const frame = { featureCount: setup.players.length, context, steps };
  const course: Course = { ...frame, rows: examples.rows, targets, rankings, staticOrder, openings };

  await checkpoint();
  const classCount = classCountOf(setup);
  const encoder =
    folder?.shrinker ??
    learnEncoder(
      pickRows(examples.rows, training),
      kindsOf(setup).map((kind) => kind === 'category'),
      setup.players.map(({ slots }) => slots),
    );
  const design = { ...frame, encoder, classCount, policy: plan.policy, dropout: DROPOUT[plan.trainOn] };
  const networks = buildNetworks(new Weights(new Random(seed)), design);
  const school = { course, networks, training, validation, seed, checkpoint };
  const { trainings, firstStage } = await attend(school, plan, job);

  /** Follows a saved policy from an opening, on some of the rows. */
  const examine = async (file: Uint8Array, among: number[], opening: number): Promise<Examined> => {
    const truths = Float64Array.from(among, (at) => examples.truths[at]);
    const rows = pickRows(examples.rows, among);
    const along = await followSaved(file, { ...frame, checkpoint }, rows, staticOrder.slice(0, opening));
    const judge = judgeOf(metricFor(classCount, truths), truths, standard);
    const score = meanOf(range(steps).map((step) => judge(along.map((own) => own[step + 1]))));
    return { along, truths, score };
  };
  const final = writeNetwork(networks.outputs);
  const trials = [];
  for (const count of openings) trials.push(await examine(final, validation, count));
  const best = indexOfLargest(trials.map(({ score }) => score.value));
  const { along, truths } = trials[best];

  const details: Details = {
    frame,
    staticOrder,
    openingCount: openings[best],
    openingScores:
      openings.length > 1
        ? trials.map(({ score }, at) => ({ count: openings[at], score: score.value }))
        : undefined,
    standard,
    calibration:
      classCount > 0 ? await calibrateClasses(along, truths, job) : calibrateNumbers(along, truths, standard),
    test: split.test,
    testRankings: test.map((at) => rankings[at]),
    firstStage: measureOf((await examine(firstStage, test, openings[best])).score),
    teacher: teaching.summary,
    split: {
      training: training.length,
      validation: validation.length,
      test: test.length,
      unused: setup.data.table.rowCount - picks.length,
    },
    warnings: teaching.warnings,
  };
  return { outputs: networks.outputs, description: DESCRIPTION, details, trainings };
}

/** The three lessons in turn. `firstStage` is the networks as they were before the last. */
async function attend(
  basis: Omit<School, 'epochs' | 'onEpoch'>,
  { epochs: most }: Plan,
  job: Job,
): Promise<{ trainings: Training[]; firstStage: Uint8Array }> {
  const epochs = most === undefined ? EPOCHS : { predictor: most, firstStage: most, secondStage: most };
  /** Each lesson has its stretch of the progress bar. */
  const during = (lesson: keyof typeof epochs, from: number, to: number): School => {
    let done = 0;
    const onEpoch = (): void => job.progress(Math.floor(from + ((to - from) * ++done) / epochs[lesson]), 100);
    return { ...basis, epochs, onEpoch };
  };
  const trainings = [await pretrain(during('predictor', TEACHING, 30))];
  trainings.push(await followTeacher(during('firstStage', 30, 65)));
  const firstStage = writeNetwork(basis.networks.outputs);
  trainings.push(await followPolicy(during('secondStage', 65, 95)));
  return { trainings, firstStage };
}

/** The predictor's outputs after each step of the policy's own paths. */
async function followSaved(
  file: Uint8Array,
  basis: Omit<Agent, 'run'>,
  rows: Rows,
  opening: Path,
): Promise<Numbers[][]> {
  const network = await Network.open<'predictions' | 'choices'>(file);
  try {
    const agent: Agent = { ...basis, run: (feeds) => network.run(feeds) };
    const paths = await rollOut(
      agent,
      rows,
      range(rows.count).map(() => opening),
    );
    return await predictAlong(agent, rows, paths);
  } finally {
    await network.close();
  }
}

function targetsOf(
  setup: Setup,
  { trainOn }: Plan,
  { predictions, truths }: Examples,
  training: number[],
): { targets: Rows; standard: Standard } {
  const { width } = predictions;
  const isRegression = classCountOf(setup) === 0;
  const labelAt = (at: number): number =>
    isRegression ? truths[at] : Number(truths[Math.floor(at / width)] === at % width);
  const cells = trainOn === 'model' ? predictions.cells : predictions.cells.map((_, at) => labelAt(at));
  if (!isRegression) return { targets: { ...predictions, cells }, standard: { centre: 0, spread: 1 } };

  const centre = mean(training.map((at) => cells[at]));
  const spread = Math.sqrt(mean(training.map((at) => (cells[at] - centre) ** 2)));
  if (training.every((at) => cells[at] === cells[training[0]]) || new Set(truths).size === 1) {
    throw new InputError(
      `What is to be predicted is the same in all rows of ${setup.data.table.name}, so no feature is worth measuring. Use rows that differ.`,
    );
  }
  const targets = { ...predictions, cells: cells.map((value) => (value - centre) / spread) };
  return { targets, standard: { centre, spread } };
}
