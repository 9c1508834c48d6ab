import { pickColumns } from '../../../learn/columns';
import { labelVariance } from '../../../math/metrics';
import { mean, range } from '../../../math/vectors';
import { emptyRows } from '../../../models/rows';
import type { Context } from '../context';
import { lossesOf, pickSheet, type Sheet } from '../sheet';

/** For each slot, the slot whose column belongs there. */
export type Order = number[];

/** Rows sent to the model in one pass over the swaps, and in the whole search. */
const PASS_BUDGET = 30_000;
const BUDGET = 400_000;
const LEAST_TRIAL_ROWS = 50;

/** A column can go only where the model is sure to accept its values. */
export function canFill({ setup: { slots } }: Context, slot: number, source: number): boolean {
  const [place, own] = [slots[slot], slots[source]];
  return slot === source || (place.input.type === own.input.type && !place.categories && !own.categories);
}

export const isAllowed = (context: Context, order: Order): boolean =>
  order.every((source, slot) => canFill(context, slot, source));

export function swapped(order: Order, first: number, second: number): Order {
  return order.with(first, order[second]).with(second, order[first]);
}

/** Climbs by swaps, by moving one column to or from either end, and by leaps to some likely orders. */
export async function searchOrder(context: Context, whole: Sheet, guesses: Order[]): Promise<Order> {
  const slots = range(context.fields.length);
  const weight = ([a, b]: number[]): number => context.reliance.ofSlot(a) + context.reliance.ofSlot(b);
  const all = slots.flatMap((a) => slots.filter((b) => b > a && canFill(context, a, b)).map((b) => [a, b]));
  const pairs = all.sort((a, b) => weight(b) - weight(a)).slice(0, PASS_BUDGET / LEAST_TRIAL_ROWS);
  if (pairs.length < all.length)
    context.notes.add(
      `Of the swaps of two columns, the ${pairs.length} that the model would feel most are tried.`,
    );
  const few = pickSheet(
    whole,
    range(Math.min(whole.rows.length, Math.floor(PASS_BUDGET / Math.max(1, pairs.length)))).map(
      (at, _, { length }) => Math.floor((at * whole.rows.length) / length),
    ),
  );

  let spent = 0;
  const scale = labelVariance(whole.labels, context.width).value;
  const costsOf = async (sheet: Sheet, orders: Order[]): Promise<number[]> => {
    const rows = emptyRows(orders.length * sheet.rows.length, slots.length);
    orders.forEach((order, at) =>
      rows.cells.set(pickColumns(sheet.inputs, order).cells, at * sheet.inputs.cells.length),
    );
    spent += rows.count;
    const predictions = await context.predict(rows);
    const size = sheet.predictions.length;
    // The logarithm keeps a few wild predictions from hiding what a swap does for the rest.
    return orders.map((_, at) =>
      mean(
        lossesOf(sheet, predictions.subarray(at * size, (at + 1) * size)).map((loss) =>
          Number.isNaN(loss) ? Infinity : Math.log1p(loss / scale),
        ),
      ),
    );
  };

  let best = slots;
  let [cost] = await costsOf(whole, [best]);
  const take = async (order: Order, factor: number): Promise<boolean> => {
    if (!isAllowed(context, order)) return false;
    const [own] = await costsOf(whole, [order]);
    if (!(own < cost * factor)) return false;
    [best, cost] = [order, own];
    return true;
  };

  const moves = [
    ...guesses.map((guess) => () => guess),
    ...pairs.map(
      ([a, b]) =>
        (order: Order) =>
          swapped(order, a, b),
    ),
    ...slots
      .slice(0, 40)
      .flatMap((slot) => [
        (order: Order) => [order[slot], ...order.toSpliced(slot, 1)],
        (order: Order) => [...order.toSpliced(slot, 1), order[slot]],
        (order: Order) => order.slice(1).toSpliced(slot, 0, order[0]),
        (order: Order) => order.slice(0, -1).toSpliced(slot, 0, order[order.length - 1]),
      ]),
  ].filter((move) => isAllowed(context, move(slots)));
  for (let hasMoved = true; hasMoved && spent < BUDGET;) {
    const costs = await costsOf(
      few,
      moves.map((move) => move(best)),
    );
    hasMoved = false;
    for (const at of range(moves.length)
      .sort((a, b) => costs[a] - costs[b])
      .slice(0, 8))
      if (await take(moves[at](best), best === slots ? 0.95 : 0.98)) hasMoved = true;
  }
  // Columns that the model hardly uses may have been moved for nothing.
  if (!guesses.includes(best))
    for (const slot of slots)
      if (best[slot] !== slot) await take(swapped(best, slot, best.indexOf(slot)), 1.01);
  return best;
}
