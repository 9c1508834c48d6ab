import { Moments } from '../../math/moments';
import type { Random } from '../../math/random';

/** A stored walk: an order of players, and the weighted gain at each of its places. */
export interface Trail {
  order: number[];
  gains: Float64Array;
}

/** Trails that were drawn alike. A value is the sum, over independent batches, of its mean gain in each. */
export type Batch = Trail[];

export interface Uncertain {
  values: Float64Array;
  standardErrors: Float64Array;
}

export function zeros(count: number): Uncertain {
  return { values: new Float64Array(count), standardErrors: new Float64Array(count) };
}

/** `first + factor * second`, for estimates that are independent. */
export function combine(first: Uncertain, second: Uncertain, factor = 1): Uncertain {
  return {
    values: first.values.map((value, player) => value + factor * second.values[player]),
    standardErrors: first.standardErrors.map((error, player) =>
      Math.hypot(error, second.standardErrors[player]),
    ),
  };
}

/** The values of `count` players. Given the batches `before` an edit, their change, paired trail by trail. */
export function valuesOf(batches: Batch[], count: number, before: Batch[] = []): Uncertain {
  return batches.reduce((total, batch, index) => {
    const moments = new Moments(count);
    batch.forEach(({ order, gains }, turn) => {
      const sample = new Float64Array(count);
      order.forEach((player, place) => (sample[player] = gains[place]));
      const old = before.at(index)?.[turn];
      old?.order.forEach((player, place) => (sample[player] -= old.gains[place]));
      moments.add(sample);
    });
    return combine(total, moments.estimate());
  }, zeros(count));
}

export function* randomOrders(players: number[], count: number, random: Random): Iterable<number[]> {
  for (let turn = 0; turn < count; turn++) yield random.shuffle([...players]);
}

/** Hoeffding's number of samples, each within ±`reach`, whose mean errs by `error` with at most the chance `alpha`. */
export function ordersNeeded(reach: number, error: number, alpha: number): number {
  return Math.ceil((2 * reach ** 2 * Math.log(2 / alpha)) / error ** 2);
}
