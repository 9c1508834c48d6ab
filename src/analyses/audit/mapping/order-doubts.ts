import { columnOf, pickColumns } from '../../../learn/columns';
import { correlation } from '../../../math/correlation';
import { rSquared } from '../../../math/metrics';
import { sortPresent } from '../../../math/quantiles';
import { countBelow } from '../../../math/ranks';
import { mean, range } from '../../../math/vectors';
import type { Context } from '../context';
import { harmOf } from '../harm/harmful';
import { constantPredictions } from '../performance';
import { averaged, predictOrKeep, predictShuffled } from '../reliance';
import { lossesOf, type Sheet, withSlots } from '../sheet';
import { targetsOf } from '../skill';
import { chanceGap, criticalScore, type Gain, gainOf, largestGap, rankShares } from '../statistics';
import { sampleFor } from '../subject';
import { agreementOf } from './no-skill';
import type { Order } from './order-search';

export const CONFIRM_ROWS = 1500;

/** An order, tried on `fresh` rows that were not used to find it. */
export interface OrderTrial {
  order: Order;
  moved: number[];
  fresh: Sheet;
  predictions: Float64Array;
  /** The losses as given, in that order, and of a constant. */
  own: Float64Array;
  fixed: Float64Array;
  constant: Float64Array;
  gain: Gain;
}

/** Undefined unless the order does clearly better. */
export async function tryOrder(
  context: Context,
  fresh: Sheet,
  order: Order,
): Promise<OrderTrial | undefined> {
  const moved = range(order.length).filter((slot) => order[slot] !== slot);
  if (moved.length === 0) return undefined;
  const predictions = await predictOrKeep(context, fresh, pickColumns(fresh.inputs, order));
  const [own, fixed, constant] = [fresh.predictions, predictions, constantPredictions(context, fresh)].map(
    (run) => lossesOf(fresh, run),
  );
  const gain = gainOf(own, fixed);
  // A large share of next to no loss does not matter.
  const matters = gain.share >= 0.08 && mean(own) - mean(fixed) >= 0.02 * mean(constant);
  return matters && gain.score >= criticalScore(1)
    ? { order, moved, fresh, predictions, own, fixed, constant, gain }
    : undefined;
}

/** Something simpler than a wrong order accounts for the gain. */
export async function isFluke(context: Context, whole: Sheet, trial: OrderTrial): Promise<boolean> {
  const { moved, fresh, predictions, own, fixed, constant, gain } = trial;
  // A wrong order can offset a mild bias, but it cannot rank the rows better.
  const [was, is] = [fresh, { ...fresh, predictions }].map((sheet) => 1 - agreementOf(context, sheet).value);
  if ((is > 0.9 * was && gain.share < 0.9) || gainOf(constant, fixed).score < 2) return true;
  // Among so many orders, one gives even a model without skill a little.
  const { sheet, predictions: rival } = await context.secondOpinion(whole);
  const reached = rSquared(fresh.labels, predictions).value / rSquared(sheet.labels, rival).value;
  if (reached > 0 && reached < 0.5 && mean(own) > mean(constant)) return true;

  const doesAsWell = (other: Float64Array): boolean => {
    const { share, score } = gainOf(lossesOf(fresh, other), fixed);
    return share < 0.03 || score < 1.5;
  };
  const harmful = context.setup.players
    .filter((_, player) => harmOf(context, player).isReal)
    .map(({ slots }) => slots);
  // Moving a broken column out of the way helps too, but no more than ignoring it does.
  for (const ignored of [moved, ...harmful, ...moved.slice(0, 20).map((slot) => [slot])])
    if (doesAsWell(averaged(await predictShuffled(context, fresh, ignored)))) return true;
  // A column whose tie to the target has turned round does well in a place of the opposite sign.
  for (const [slot] of harmful.filter(({ length }) => length === 1)) {
    const turned = withSlots(fresh, [[slot, mirrored(columnOf(fresh.inputs, slot))]]);
    if (doesAsWell(await predictOrKeep(context, fresh, turned))) return true;
  }
  return false;
}

/** Either the moved columns have changed places since training, or the training rows need that order too. */
export async function suitsTraining(context: Context, order: Order): Promise<boolean> {
  const { labelled } = context;
  if (!labelled.train) return true;
  const train = sampleFor(context, 'The order of the columns is tried on', labelled.train, CONFIRM_ROWS);
  if (looksAsTrained(context, train, order) && changedColumns(context, train, order) >= 2) return true;
  const predictions = await predictOrKeep(context, train, pickColumns(train.inputs, order));
  return gainOf(lossesOf(train), lossesOf(train, predictions)).share > 0;
}

/** Each moved column looks as its new place did in training. */
export function looksAsTrained({ data }: Context, train: Sheet, order: Order): boolean {
  return order.every((source, slot) => {
    const [before, now] = [sortPresent(train.columns[slot]), sortPresent(data.columns[source])];
    return source === slot || largestGap(before, now) < Math.max(0.15, chanceGap(before, now, order.length));
  });
}

/** How many moved columns differ from training, in values or in their tie to the target. One alone is no swap. */
export function changedColumns(context: Context, train: Sheet, order: Order): number {
  const data = sampleFor(
    context,
    'Ties to the target are compared on',
    context.labelled.data ?? context.data,
    3000,
  );
  const sheets = [train, data];
  const targets = sheets.map((sheet) => targetsOf(context, sheet));
  const error = Math.sqrt(1 / train.rows.length + 1 / data.rows.length);
  return order.filter((source, slot) => {
    if (source === slot) return false;
    const [before, now] = sheets.map(({ columns }) => sortPresent(columns[slot]));
    const [old, own] = sheets.map(({ columns }, at) => {
      const ranks = rankShares(columns[slot]).map((rank, row) =>
        Number.isNaN(columns[slot][row]) ? 0.5 : rank,
      );
      return targets[at].map((target) => correlation(ranks, target));
    });
    return (
      largestGap(before, now) > chanceGap(before, now, 1) ||
      old.some((tie, output) => Math.abs(tie - own[output]) > 2.5 * error)
    );
  }).length;
}

/** The highest value changes places with the lowest, and so on. */
function mirrored(values: Float64Array): Float64Array {
  const sorted = sortPresent(values);
  return values.map((value) =>
    Number.isNaN(value) ? NaN : sorted[sorted.length - 1 - countBelow(sorted, value)],
  );
}
