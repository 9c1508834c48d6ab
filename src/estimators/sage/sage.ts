/** Covert, Lundberg and Lee's SAGE by sampled orders, with the skipping of Luther, König and Grosse-Wentrup. */
import type { LossGame } from '../../games/loss/loss';
import { seedFrom } from '../../games/samplers/noise';
import { Random } from '../../math/random';
import { largestMagnitude, range } from '../../math/vectors';
import { BudgetTooSmall } from '../estimate';
import { Ledger, type PlannedWalk, type SageRun, type Skipping } from './ledger';
import type { Estimates } from './tally';
import { worthsOf } from './worths';

export interface SageControl {
  seed: number;
  /** The most rows to send to the model. */
  budget: number;
  /** Uniform among all orders, unless given. */
  nextOrder?: () => number[];
  skipping?: Skipping;
  checkpoint: () => Promise<void>;
  /** Sees the estimates now and then, and says whether they will do. */
  isEnough: (run: SageRun) => boolean;
}

/** Fewer give no standard error worth the name. */
const FEWEST_ORDERS = 16;
const ROWS_IN_ROUND = 2 ** 14;
/** The estimates are looked at whenever the orders have grown by this factor. */
const GROWTH = 1.15;
/** Ends a run in which next to nothing reaches the model, as when every step is skipped. */
const MOST_ORDERS = 2 ** 19;

class BudgetSpent extends Error {}

export async function estimateSage(game: LossGame, control: SageControl): Promise<SageRun> {
  const { budget, checkpoint } = control;
  const { playerCount, parts, judging } = game;
  let modelRows = 0;
  const predict: LossGame['predict'] = (rows) => {
    if (modelRows + rows.count > budget) throw new BudgetSpent();
    modelRows += rows.count;
    return game.predict(rows);
  };
  const plan = planner(game, control);
  const ledger = new Ledger(game, control.skipping);
  const random = new Random(control.seed, 3);
  const rowsInWalk = 2 * judging.firstPairs * playerCount * parts[0].rows.length;

  for (let nextLook = FEWEST_ORDERS; ledger.orders < MOST_ORDERS;) {
    // Rounds shrink towards the end, since one that overruns the budget is lost.
    const rows = Math.min(ROWS_IN_ROUND, (budget - modelRows) / 16);
    const count = Math.min(Math.ceil((rows + 1) / rowsInWalk), nextLook - ledger.orders);
    const walks = range(count).map((at) => plan(ledger.orders + at));
    try {
      const worths = await worthsOf({ ...game, predict }, walks, random, checkpoint);
      walks.forEach((walk, at) => ledger.add(walk, worths[at]));
    } catch (error) {
      if (!(error instanceof BudgetSpent)) throw error;
      if (ledger.orders >= FEWEST_ORDERS) break;
      throw new BudgetTooSmall(Math.max(2 * budget, 4 * FEWEST_ORDERS * rowsInWalk));
    }
    await checkpoint();
    if (ledger.orders < nextLook) continue;
    const run = ledger.summary(modelRows);
    if (control.isEnough(run)) return run;
    nextLook = Math.ceil(GROWTH * nextLook);
  }
  return ledger.summary(modelRows);
}

/** Takes the parts in turn, each time with a new order. */
function planner(game: LossGame, { seed, skipping, nextOrder }: SageControl): (index: number) => PlannedWalk {
  const random = new Random(seed, 4);
  const everySize = range(game.playerCount + 1);
  return (index) => {
    const partIndex = index % game.parts.length;
    const part = game.parts[partIndex];
    const drawn = nextOrder?.() ?? random.shuffle(range(game.playerCount));
    const order = [...drawn.filter((player) => !game.constants.includes(player)), ...game.constants];
    const isAudited = random.next() < (skipping?.auditShare ?? 1);
    const skips = skipping?.skipsIn(order);
    // A coalition is spared only if the steps to it and from it are both skipped.
    const sizes =
      skips && !isAudited ? everySize.filter((size) => !skips[size - 1] || !skips[size]) : everySize;
    const judge = game.judging.judgeOf(part.rows)!;
    return { part, partIndex, order, sizes, skips, isAudited, judge, seed: seedFrom(random) };
  };
}

/** What errors are measured against: the distance from the lowest value, or zero, to the highest. */
export function spreadOf(values: number[]): number {
  return Math.max(0, ...values) - Math.min(0, ...values);
}

/** Whether the sampling errors are within this share of the values' spread. */
export function isWithin({ values, samplingErrors }: Estimates, tolerance: number): boolean {
  return largestMagnitude(samplingErrors) <= tolerance * spreadOf(values);
}

/** Whether the rows account for so much of the errors that endless sampling would take off only an eighth. */
export function isLimitedByRows({ standardErrors, samplingErrors }: Estimates): boolean {
  return largestMagnitude(samplingErrors) <= largestMagnitude(standardErrors) / 2;
}
