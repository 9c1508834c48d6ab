import { follow, type Path, predictAlong, rollOut } from '../../learn/acquire/paths';
import type { Numbers } from '../../learn/network/network';
import { difference, meanMeasure, measureOf, type Score } from '../../math/metrics';
import { Random } from '../../math/random';
import { mapInTurns } from '../../math/turns';
import { range } from '../../math/vectors';
import {
  type AcquisitionResult,
  type BudgetCurves,
  NEAR_ENOUGH,
  ORDER_NAMES,
  type OrderName,
  type Stopping,
} from '../../protocol/results/acquire';
import type { Measure } from '../../protocol/results/measure';
import type { Job } from '../job';
import { readLabels } from '../setup/labels';
import { type Acquirer, COST_SLACK } from './acquirer';
import { guessOf } from './calibration';
import { classCountOf, readExamples } from './examples';
import { type Judge, judgeOf, meanOf, metricFor, scoreOf } from './scores';

type Evaluation = Pick<
  AcquisitionResult,
  'metric' | 'fit' | 'byFeatures' | 'byCost' | 'enough' | 'overlap' | 'stopping'
>;

/** The test rows, measured in one order. */
interface Trial {
  paths: Path[];
  /** For each row, the predictor's outputs with 0, 1, ... features known. */
  along: Numbers[][];
}

const CONFIDENCES = { classes: [0.7, 0.8, 0.9, 0.95, 0.99], numbers: [0.25, 0.5, 0.75, 0.9] };
const COST_LEVELS = 12;

const byOrder = <Value>(valueOf: (name: OrderName) => Value): Record<OrderName, Value> =>
  Object.fromEntries(ORDER_NAMES.map((name) => [name, valueOf(name)])) as Record<OrderName, Value>;

/** How the policy does on rows that no training saw. Only the hindsight order reads values that it has not paid for. */
export async function evaluate(acquirer: Acquirer, job: Job): Promise<Evaluation> {
  const { setup, plan, agent, test, standard, isAffordable } = acquirer;
  const { featureCount, steps } = agent;
  const { rows, truths, decisions, predictions } = await readExamples(setup, plan, test, job);
  const classCount = classCountOf(setup);
  const metric = metricFor(classCount, truths);
  const plain = classCount > 0 ? 'accuracy' : 'rSquared';
  const judge = judgeOf(metric, truths, standard);

  const random = new Random(plan.seed, 7);
  const openings = test.map(() => acquirer.opening);
  const orders = {
    policy: await rollOut(agent, rows, openings, undefined, isAffordable),
    static: test.map(() => acquirer.staticOrder),
    random: test.map(() => random.shuffle(range(featureCount))),
    hindsight: acquirer.testRankings,
  };
  const trials = byOrder((name): Trial => ({
    paths: orders[name].map((order) => follow(order, steps, isAffordable)),
    along: [],
  }));
  for (const trial of Object.values(trials)) trial.along = await predictAlong(agent, rows, trial.paths);
  const everything = test.map(() => acquirer.staticOrder);
  const informed = (await predictAlong(agent, rows, everything, featureCount, featureCount)).flat();

  await job.checkpoint();
  const fit = {
    predictor: measureOf(judge(informed)),
    agreement: measureOf(judgeOf(plain, decisions, standard)(informed)),
    ...(readLabels(setup) && { model: measureOf(scoreOf(metric, truths, predictions.cells)) }),
  };
  const counts = range(steps).map((step) => step + 1);
  const byFeatures = await curvesOf(trials, judge, counts, (_, count) => count, job);
  const isNear = (count: number): boolean =>
    byFeatures.scores.policy[count - 1].value >= fit.predictor.value - NEAR_ENOUGH;
  const overlapOf = ({ paths }: Trial): Measure[] =>
    counts.map((count) =>
      meanMeasure(paths.map((path, row) => overlap(path, acquirer.testRankings[row], count))),
    );
  const usual = CONFIDENCES[classCount > 0 ? 'classes' : 'numbers'];
  const confidences = [...new Set([...usual, acquirer.confidence ?? usual[0]])].sort((a, b) => a - b);
  return {
    metric,
    fit,
    byFeatures,
    ...(plan.costs.some((cost) => cost !== 1) && { byCost: await costCurves(acquirer, trials, judge, job) }),
    enough: counts.find(isNear),
    overlap: {
      policy: overlapOf(trials.policy),
      static: overlapOf(trials.static),
      chance: counts.map((count) => count / featureCount),
    },
    stopping: stoppingAt([...confidences, null], acquirer, trials.policy, judgeOf(plain, truths, standard)),
  };
}

/** The share of a ranking's first `count` features that are among a path's first `count`. */
export function overlap(path: Path, ranking: Path, count: number): number {
  const best = ranking.slice(0, count);
  return path.slice(0, count).filter((feature) => best.includes(feature)).length / count;
}

/** `knownAt` says how many features of a path a budget pays for. */
async function curvesOf(
  trials: Record<OrderName, Trial>,
  judge: Judge,
  budgets: number[],
  knownAt: (path: Path, budget: number) => number,
  job: Job,
): Promise<BudgetCurves> {
  const scores = byOrder((): Score[] => []);
  for (const name of ORDER_NAMES) {
    const { paths, along } = trials[name];
    scores[name] = await mapInTurns(budgets, job.checkpoint, (budget) =>
      judge(paths.map((path, row) => along[row][knownAt(path, budget)])),
    );
  }
  const means = byOrder((name) => meanOf(scores[name]));
  return {
    budgets,
    scores: byOrder((name) => scores[name].map(measureOf)),
    means: byOrder((name) => measureOf(means[name])),
    gain: measureOf(difference(means.policy, means.static)),
  };
}

/** A case follows its path until the next feature would exceed the budget. */
function costCurves(
  { plan, costOf, mostCost }: Acquirer,
  trials: Record<OrderName, Trial>,
  judge: Judge,
  job: Job,
): Promise<BudgetCurves> {
  const most = Math.min(mostCost ?? Infinity, Math.max(...trials.policy.paths.map(costOf)));
  const round = plan.costs.every(Number.isInteger)
    ? Math.ceil
    : (cost: number): number => Number(cost.toPrecision(3));
  const lower = range(COST_LEVELS - 1).map((level) => round((most * (level + 1)) / COST_LEVELS));
  const levels = [...new Set([...lower, Number(most.toPrecision(12))])];
  return curvesOf(
    trials,
    judge,
    levels,
    (path, budget) => {
      const over = path.findIndex((_, at) => costOf(path.slice(0, at + 1)) > budget * COST_SLACK);
      return over < 0 ? path.length : over;
    },
    job,
  );
}

function stoppingAt(
  confidences: (number | null)[],
  { calibration, costOf }: Acquirer,
  { paths, along }: Trial,
  judge: Judge,
): Stopping[] {
  const sureness = along.map((steps) =>
    steps.map((outputs, known) => guessOf(calibration, outputs, known).confidence),
  );
  return confidences.map((confidence) => {
    // Nothing known is no case yet, so the first feature is always measured.
    const stops = sureness.map((own) =>
      own.findIndex((value, known) => known > 0 && value >= (confidence ?? NaN)),
    );
    const counts = stops.map((stop, row) => (stop < 0 ? paths[row].length : stop));
    return {
      confidence,
      features: meanMeasure(counts),
      cost: meanMeasure(counts.map((count, row) => costOf(paths[row].slice(0, count)))),
      reached: meanMeasure(stops.map((stop) => Number(stop >= 0))),
      score: measureOf(judge(counts.map((count, row) => along[row][count]))),
    };
  });
}
