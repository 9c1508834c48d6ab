import { columnOf } from '../../../learn/columns';
import { correlation } from '../../../math/correlation';
import { rSquared } from '../../../math/metrics';
import { indexOfLargest, varianceOf } from '../../../math/vectors';
import { type Context, learningSlots } from '../context';
import { type Predictor, predictorsOf, predictOutOfFold } from '../learner';
import type { Sheet } from '../sheet';
import { coarseBins, targetsOf } from '../skill';
import { binsOf, groupMeans, groupsOf, rankShares, withinGroups } from '../statistics';

/** What all other features know of the target. */
export interface Rest {
  predictors: Predictor[];
  /** Out of fold: the label's rank, or each class's probability. */
  predictions: Float64Array;
  skill: number;
}

export async function askTheRest(context: Context, sheet: Sheet, slot: number): Promise<Rest> {
  const own = context.setup.players.find(({ slots, kind }) => kind === 'one-hot' && slots.includes(slot))
    ?.slots ?? [slot];
  const slots = learningSlots(context).filter((other) => !own.includes(other));
  const predictors = predictorsOf(context, sheet.columns, slots);
  const labels = context.width === 1 ? rankShares(sheet.labels) : sheet.labels;
  const predictions = await predictOutOfFold(context, predictors, labels, context.classes.length);
  return { predictors, predictions, skill: Math.max(0, rSquared(labels, predictions).value) };
}

/**
 * `echo`: the column follows from the target. `cause`: it has ties of its own to the other features.
 * `unclear`: either could be. `alone`: no other feature knows the target, so there is nothing to go by.
 */
export type Direction = 'echo' | 'cause' | 'unclear' | 'alone';

/**
 * A column made from the target goes along with the other features only through the target: among rows with the
 * same label, they know nothing of it. A real cause fails that test, however strong it is. Either it has ties of
 * its own to the others, or it must make up for them to reach the same label.
 */
export async function directionOf(
  context: Context,
  sheet: Sheet,
  values: Float64Array,
  isCategory: boolean,
  rest: Rest,
): Promise<Direction> {
  const { width } = context;
  const count = values.length;
  const chance = 1 / Math.sqrt(count);
  const byValue = groupsOf(binsOf(values, coarseBins(count), isCategory));
  const byLabel = groupsOf(binsOf(sheet.labels, Math.ceil(Math.sqrt(count)), width > 1));

  // The class of which the column says most.
  const targets = targetsOf(context, sheet);
  const told = targets.map((target) => groupMeans(target, byValue));
  const best = indexOfLargest(told.map(varianceOf));
  const others = columnOf({ count, width, cells: rest.predictions }, width === 2 ? 1 : best);
  const own = inOrderOf(told[best], values);

  // What is made from the target rises or falls with it. An hour of the day does both.
  const isWavy = Math.abs(correlation(rankShares(values), told[best])) < 0.75;
  if (isWavy && width === 1 && !isCategory && byValue.length > 6 && !values.includes(NaN)) return 'cause';

  const leftOver = withinGroups(own, byLabel);
  const predictors = [...rest.predictors, { values: sheet.labels, isCategory: width > 2 }];
  const tie = rSquared(leftOver, await predictOutOfFold(context, predictors, leftOver)).value;
  const givenLabel = correlation(leftOver, withinGroups(rankShares(others), byLabel));
  if (tie > 0.03 || Math.abs(givenLabel) > Math.max(0.08, 3 * chance)) return 'cause';
  if (correlation(targets[best], others) < 3 * chance) return 'alone';
  if (correlation(own, others) < 3 * chance) return 'cause';

  // The mirror image: a feature through which all others act leaves them nothing to add.
  const fine = groupsOf(binsOf(values, Math.ceil(Math.sqrt(count)), isCategory));
  const givenColumn = correlation(withinGroups(targets[best], fine), withinGroups(others, fine));
  if (givenColumn > Math.max(2.5 * chance, 1.5 * givenLabel)) return 'echo';
  return givenLabel > 3 * chance ? 'cause' : 'unclear';
}

/** Ranks by what the column says of the target and, where it says the same, by its own values. */
function inOrderOf(told: Float64Array, values: Float64Array): Float64Array {
  const ranks = rankShares(values.map((value) => (Number.isNaN(value) ? -Infinity : value)));
  const isRising = correlation(ranks, told);
  if (Math.abs(isRising) > 0.9) return ranks.map((rank) => rank * Math.sign(isRising));
  return rankShares(told.map((value, row) => value + 1e-9 * ranks[row]));
}
