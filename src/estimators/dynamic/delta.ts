import type { RetrainingGame } from '../../games/retraining/retraining';
import { Moments } from '../../math/moments';
import type { Uncertain } from './trails';

export interface Effect extends Uncertain {
  /** The largest sample of a change that there could be, given the largest interaction that was seen. */
  reach: number;
}

/**
 * Zhang et al.'s Delta: how the presence of `player` changes the values of the others, whose `orders` are given.
 * Its own entry is its value. Early places, where gains vary most, get the least weight.
 */
export async function effectOf(
  game: RetrainingGame,
  player: number,
  orders: Iterable<number[]>,
): Promise<Effect> {
  const moments = new Moments(game.playerCount);
  const alone = (await game.walk([player]).worth()) - (await game.walk().worth());
  let reach = 0;
  for (const order of orders) {
    const size = order.length + 1;
    const sample = new Float64Array(game.playerCount);
    const [without, within] = [game.walk(), game.walk([player])];
    let last = alone;
    sample[player] = alone / size;
    for (const [place, other] of order.entries()) {
      without.add(other);
      within.add(other);
      const gain = (await within.worth()) - (await without.worth());
      sample[other] = ((place + 1) / size) * (gain - last);
      sample[player] += gain / size;
      reach = Math.max(reach, (Math.abs(gain - last) * order.length) / size);
      last = gain;
    }
    moments.add(sample);
  }
  return { ...moments.estimate(), reach };
}
