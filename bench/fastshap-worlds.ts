import { mkdirSync } from 'node:fs';
import { openInquiry } from '../src/analyses/explain/inquiry';
import { UNWATCHED } from '../src/analyses/job';
import { amortise } from '../src/analyses/learned/fastshap/amortise';
import { byRow } from '../src/analyses/learned/fastshap/audit';
import { courseOf } from '../src/analyses/learned/fastshap/course';
import { surrogateScorer } from '../src/analyses/learned/surrogate/stand-in';
import { Loader } from '../src/analyses/setup/loader';
import { em1, em2 } from '../src/estimators/fastshap/errors';
import { gainsOf, sharedKernel } from '../src/estimators/fastshap/shared-kernel';
import { marginalGame } from '../src/games/marginal';
import { kernelMasks } from '../src/learn/amortised/masks';
import { Random } from '../src/math/random';
import { mean, range, sum } from '../src/math/vectors';
import { pickRows } from '../src/models/rows';
import {
  burrWorld,
  FEATURE_COUNT,
  normalWorld,
  trueValues,
  type World,
  worthsOf,
  writeWorld,
} from '../test/support/dependent-probit';
import type { Figure } from './support/figure';

const FOLDER = 'out/bench/probit';
const ROWS = { training: 6400, test: 100, background: 300 };
const MASKS = 20;

/** The surrogate and FastSHAP where the conditional game is known, after Aase's simulations. */
export async function run(): Promise<Figure[]> {
  mkdirSync(FOLDER, { recursive: true });
  return [
    ...(await judge('independent normal', normalWorld(0), { hasValues: true })),
    ...(await judge('normal, correlation 0.9', normalWorld(0.9), { hasValues: true, em1: 0.06, em2: 0.008 })),
    ...(await judge('Burr, shape 7', burrWorld(7, new Random(1), 500))),
    ...(await judge('Burr, shape 2', burrWorld(2, new Random(1), 500))),
  ];
}

async function judge(
  name: string,
  world: World,
  wanted: { hasValues?: boolean; em1?: number; em2?: number } = {},
): Promise<Figure[]> {
  const random = new Random(0);
  const study = {
    ...writeWorld(world, ROWS.training, random, FOLDER),
    options: { game: 'surrogate' as const },
  };
  const inquiry = await openInquiry(study, new Loader(), UNWATCHED);
  const { question } = inquiry;
  const surrogate = await surrogateScorer(question, {}, UNWATCHED);
  const tests = range(ROWS.test).map(() => world.draw(random));
  const rows = { count: tests.length, width: FEATURE_COUNT, cells: Float64Array.from(tests.flat()) };
  const inputs = {
    ...question,
    playerCount: FEATURE_COUNT,
    score: question.scorer.score,
    background: pickRows(question.background, range(ROWS.background)),
    backgroundScores: question.backgroundScores.subarray(0, ROWS.background),
  };

  const [own, marginal]: number[][] = [[], []];
  for (const [at, test] of tests.entries()) {
    const [row, masks] = [pickRows(rows, [at]), kernelMasks(MASKS, FEATURE_COUNT, random, false)];
    const truth = worthsOf(world, test, masks);
    const gains = await gainsOf(await marginalGame(inputs, row), masks, UNWATCHED.checkpoint);
    own.push(em1(await surrogate.guess(row, masks), truth));
    marginal.push(
      em1(
        gains.map((gain) => gain + mean(inputs.backgroundScores)),
        truth,
      ),
    );
  }
  const detail = `marginal game with ${ROWS.background} background rows: ${mean(marginal).toPrecision(2)}`;
  const worths = { name: `${name}: surrogate EM1`, value: mean(own), atMost: wanted.em1, detail };
  if (!wanted.hasValues) return [worths];

  const course = await courseOf(inquiry, UNWATCHED);
  const totals = (await course.predict(rows)).map((prediction) => prediction - course.baseline);
  const explainer = await amortise(question, course, UNWATCHED);
  const values = byRow((await explainer.explain(rows, totals)).values, FEATURE_COUNT);
  const truths = await Promise.all(tests.map((test) => trueValues(world, test)));
  const masks = kernelMasks(1000, FEATURE_COUNT, random, false);
  const solve = sharedKernel(masks, FEATURE_COUNT)!;
  const empty = world.worth(tests[0], new Uint8Array(FEATURE_COUNT));
  const kernel = tests.map((test, at) =>
    solve(
      worthsOf(world, test, masks).map((worth) => worth - empty),
      sum(truths[at]),
    ),
  );
  const errorOf = (all: number[][]): number => mean(all.map((found, at) => em2(found, truths[at])));
  return [
    worths,
    {
      name: `${name}: EM2 of FastSHAP on the surrogate, against the true conditional values`,
      value: errorOf(values),
      atMost: wanted.em2,
      detail: `against the surrogate's own: ${explainer.details.audit.em2.value.toPrecision(2)}; unpaired Kernel SHAP on 1,000 true worths: ${errorOf(kernel).toPrecision(2)}`,
    },
  ];
}
