import type { RetrainingGame } from '../../games/retraining/retraining';
import type { Random } from '../../math/random';
import { gainsFrom } from '../rows/long-walk';
import type { Batch } from './trails';

/*
 * Zhang et al.'s updates from stored walks. What a player gains by joining a set does not depend on who else is in
 * the game. Only its Shapley weight does, and that depends on the size of the set alone.
 */

/** Pivot-s: edits each whole, unweighted trail, and walks it again from the first place that changed. */
export async function pivotSame(
  game: RetrainingGame,
  batch: Batch,
  { added, deleted }: { added: number[]; deleted: number[] },
  random: Random,
  checkpoint: () => Promise<void>,
): Promise<Batch> {
  const gone = new Set(deleted);
  const edited: Batch = [];
  for (const trail of batch) {
    const order = trail.order.filter((player) => !gone.has(player));
    for (const player of added) order.splice(random.below(order.length + 1), 0, player);
    let start = 0;
    while (start < order.length && order[start] === trail.order[start]) start++;
    const gains = await gainsFrom(game, order, start, checkpoint);
    gains.set(trail.gains.subarray(0, start));
    edited.push({ order, gains });
  }
  return edited;
}

/**
 * Pivot-d: the stored gains are those ahead of every added player, and new `orders` of all players give the rest.
 * The paper carries 2/3 of the former over to a further addition, which is biased: the share depends on the place.
 */
export async function pivotDifferent(
  game: RetrainingGame,
  batches: Batch[],
  oldCount: number,
  added: number[],
  orders: Iterable<number[]>,
  checkpoint: () => Promise<void>,
): Promise<Batch[]> {
  const isNew = new Set(added);
  const tails: Batch = [];
  for (const order of orders) {
    const start = order.findIndex((player) => isNew.has(player));
    tails.push({ order, gains: await gainsFrom(game, order, start, checkpoint) });
  }
  const shares = sharesAhead(oldCount, added.length);
  const carried = batches.map((batch) =>
    batch.map(({ order, gains }) => ({ order, gains: gains.map((gain, place) => gain * shares[place]) })),
  );
  return [...carried, tails];
}

/** YN-NN, sampled: keeps the gains ahead of every deleted player, over the chance of that. It needs no game. */
export function withoutPlayers(batches: Batch[], oldCount: number, deleted: number[]): Batch[] {
  const gone = new Set(deleted);
  const shares = sharesAhead(oldCount - deleted.length, deleted.length);
  return batches.map((batch) =>
    batch.map(({ order, gains }) => {
      const first = order.findIndex((player) => gone.has(player));
      const end = first < 0 ? order.length : first;
      return {
        order: order.slice(0, end),
        gains: gains.slice(0, end).map((gain, place) => gain / shares[place]),
      };
    }),
  );
}

/** For each place among `count` players, the chance that it lies ahead of all of `others` more. */
function sharesAhead(count: number, others: number): Float64Array {
  let share = 1;
  return new Float64Array(count).map((_, place) => (share *= (count - place) / (count + others - place)));
}
