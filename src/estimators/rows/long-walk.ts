import type { RetrainingGame, Walk } from '../../games/retraining/retraining';

/** Some learners take many rows at once far faster than one by one, but cannot pause meanwhile. */
const AT_ONCE = 4096;
const BETWEEN_CHECKPOINTS = 256;

/** A walk that starts from any number of players without holding up other work. */
async function walkFrom(
  game: RetrainingGame,
  players: number[],
  checkpoint: () => Promise<void>,
): Promise<Walk> {
  const walk = game.walk(players.slice(0, AT_ONCE));
  for (let at = AT_ONCE; at < players.length; at++) {
    walk.add(players[at]);
    if (at % BETWEEN_CHECKPOINTS === 0) await checkpoint();
  }
  return walk;
}

/** What each player of `order` from the place `start` on gains by joining those before it. Earlier places get 0. */
export async function gainsFrom(
  game: RetrainingGame,
  order: number[],
  start: number,
  checkpoint: () => Promise<void>,
): Promise<Float64Array> {
  const gains = new Float64Array(order.length);
  if (start >= order.length) return gains;
  const walk = await walkFrom(game, order.slice(0, start), checkpoint);
  for (let place = start, last = await walk.worth(); place < order.length; place++) {
    walk.add(order[place]);
    const worth = await walk.worth();
    gains[place] = worth - last;
    last = worth;
  }
  return gains;
}
