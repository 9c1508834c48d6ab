import { em2 } from '../../../estimators/fastshap/errors';
import { gainsOf, sharedKernel } from '../../../estimators/fastshap/shared-kernel';
import { kernelMasks } from '../../../learn/amortised/masks';
import { meanMeasure } from '../../../math/metrics';
import { Random } from '../../../math/random';
import { mean, range } from '../../../math/vectors';
import type { Combination, FastShapSweeps, Reseeding } from '../../../protocol/results/fastshap';
import { FASTSHAP_DEFAULTS, FASTSHAP_GAMES, type FastShapGame } from '../../../protocol/options/fastshap';
import type { Measure } from '../../../protocol/results/measure';
import type { RowExplanation } from '../../../protocol/results/results';
import { explainBlackBox } from '../../explain/black-box';
import type { Inquiry } from '../../explain/inquiry';
import { playRow } from '../../explain/row-game';
import { type Job, withoutProgress } from '../../job';
import { ATTEMPTS, checkSurrogate } from '../surrogate/checks';
import { amortise, type Amortised, type Course } from './amortise';
import { byRow } from './audit';
import { costOf, KERNEL_COALITIONS } from './cost';
import { courseOf, type GameCourse } from './course';

const KERNEL_SIZES = [16, 32, 64, 128, 256, KERNEL_COALITIONS];
const TRAINING_SIZES = [2, 8, 32, 64];
/** Kernel SHAP is run on as many audited rows as these evaluations allow, but at least on a few. */
const KERNEL_RUN = { evaluations: 1_000_000, fewestRows: 4 };

/** Runs one sweep after another, and `onPartial` hears after each. `inGame` opens the same inquiry in a game. */
export async function sweep(
  course: GameCourse,
  inGame: (game: FastShapGame, job: Job) => Promise<Inquiry>,
  watched: Job,
  onPartial?: (sweeps: FastShapSweeps) => void,
): Promise<FastShapSweeps> {
  const job = withoutProgress(watched);
  const trained = (changes: Partial<Course> = {}): Promise<Amortised> =>
    amortise(course.inquiry.question, { ...course, ...changes }, job);
  const steps: { [Name in keyof FastShapSweeps]-?: () => Promise<FastShapSweeps[Name]> } = {
    kernel: async () => sweepKernel(course, await trained(), job),
    seeds: () => reseed(course, trained),
    trainingCoalitions: () => sweepTraining(course, trained),
    async combinations() {
      const all: Combination[] = [];
      for (const game of FASTSHAP_GAMES)
        all.push(...(await compare(await courseOf(await inGame(game, job), job), job)));
      return all;
    },
    async surrogate() {
      const { question, options } = await inGame('surrogate', job);
      return checkSurrogate(question, options, true, job);
    },
  };
  let sweeps: FastShapSweeps = {};
  for (const [done, [name, step]] of Object.entries(steps).entries()) {
    watched.progress(done, Object.keys(steps).length);
    sweeps = { ...sweeps, [name]: await step() };
    onPartial?.(sweeps);
  }
  return sweeps;
}

const partsOf = ({ surrogate, inquiry }: GameCourse): number =>
  surrogate ? 1 : inquiry.question.background.count;

function kernelRowsOf(
  course: GameCourse,
  { details }: Amortised,
): { references: RowExplanation[]; fastshap: Measure } {
  const affordable = Math.floor(KERNEL_RUN.evaluations / (KERNEL_COALITIONS * partsOf(course)));
  const count = Math.max(KERNEL_RUN.fewestRows, affordable);
  return {
    references: details.references.slice(0, count),
    fastshap: meanMeasure(details.audit.rowErrors.slice(0, count)),
  };
}

async function sweepKernel(
  course: GameCourse,
  explainer: Amortised,
  job: Job,
): Promise<FastShapSweeps['kernel']> {
  const { inquiry } = course;
  const playerCount = inquiry.question.setup.players.length;
  const { references, fastshap } = kernelRowsOf(course, explainer);
  const errorsOf = async (isPaired: boolean): Promise<(Measure | null)[]> => {
    const masks = kernelMasks(
      KERNEL_COALITIONS,
      playerCount,
      new Random(inquiry.question.seed, 10),
      isPaired,
    );
    const gains: Float64Array[] = [];
    for (const { row } of references)
      gains.push(await playRow(inquiry, row, job, ({ game }) => gainsOf(game, masks, job.checkpoint)));
    return KERNEL_SIZES.map((size) => {
      const solve = sharedKernel(masks.subarray(0, size * playerCount), playerCount);
      if (!solve) return null;
      return meanMeasure(
        references.map((truth, at) => em2(solve(gains[at], truth.prediction - truth.baseline), truth.values)),
      );
    });
  };
  const [paired, unpaired] = [await errorsOf(true), await errorsOf(false)];
  return { rows: references.length, coalitions: KERNEL_SIZES, paired, unpaired, fastshap };
}

type Retrain = (changes: Partial<Course>) => Promise<Amortised>;

async function reseed({ inquiry }: GameCourse, trained: Retrain): Promise<Reseeding> {
  const { data, players } = inquiry.question.setup;
  const errors: number[][] = [];
  const runs: Float64Array[] = [];
  for (const attempt of range(ATTEMPTS)) {
    const explainer = await trained({ attempt });
    const { audit, references } = explainer.details;
    const totals = Float64Array.from(references, ({ prediction, baseline }) => prediction - baseline);
    runs.push((await explainer.explain(data.rows(audit.rows), totals)).values);
    errors.push(audit.rowErrors);
  }
  const centre = byRow(
    runs[0].map((_, at) => mean(runs.map((run) => run[at]))),
    players.length,
  );
  const distances = runs.flatMap((run) =>
    byRow(run, players.length).map((values, at) => em2(values, centre[at])),
  );
  return { errors, spread: mean(distances) };
}

async function sweepTraining(
  { options }: GameCourse,
  trained: Retrain,
): Promise<FastShapSweeps['trainingCoalitions']> {
  const own = options.trainingCoalitions ?? FASTSHAP_DEFAULTS.trainingCoalitions;
  const points = [];
  for (const coalitions of [...new Set([...TRAINING_SIZES, own])].sort((a, b) => a - b)) {
    const { details, trainings } = await trained({ options: { ...options, trainingCoalitions: coalitions } });
    points.push({ coalitions, em2: details.audit.em2, heldOutLoss: Math.min(...trainings[0].heldOutLosses) });
  }
  return points;
}

/** Both estimators in one game, on the same rows. */
async function compare(course: GameCourse, job: Job): Promise<Combination[]> {
  const { inquiry } = course;
  const explainer = await amortise(inquiry.question, course, job);
  const { combinations, kernelCoalitions } = costOf(course, explainer);
  const { references, fastshap } = kernelRowsOf(course, explainer);
  const overhead = course.surrogate ? 0 : inquiry.question.background.count + 1;
  const options = { budget: overhead + kernelCoalitions * partsOf(course), tolerance: 0 };
  const errors: number[] = [];
  for (const { row, values } of references) {
    const { explanation } = await explainBlackBox({ ...inquiry, options }, 'kernel', row, job);
    errors.push(em2(explanation.values, values));
  }
  return combinations.map((found) => ({
    ...found,
    em2: found.method === 'kernel' ? meanMeasure(errors) : fastshap,
  }));
}
