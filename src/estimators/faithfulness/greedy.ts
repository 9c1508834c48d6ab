import type { Game } from '../../games/game';
import { indexOfLargest, range } from '../../math/vectors';
import type { Control } from '../estimate';
import { affordableParts } from './curves';
import { type Plan, runPlans } from '../plans';

export interface GreedyOrder {
  /** Scores that fall along the order, so that it can be treated like an attribution. */
  values: Float64Array;
  evaluations: number;
  /** Set when the budget reached only this many of the game's parts. */
  partsUsed?: number;
}

/** A yardstick for deletion: always removes the player whose loss lowers the worth most. It need not be the best. */
export async function greedyOrder(
  game: Game,
  control: Pick<Control, 'budget' | 'random' | 'checkpoint'>,
): Promise<GreedyOrder> {
  const { playerCount } = game;
  // At worst a part's active players stay to the end, and each is tried at every step.
  const parts = affordableParts(game, control, (part) => {
    const count = game.activePlayers(part).length;
    return count * playerCount - (count * (count - 1)) / 2;
  });
  const present = new Uint8Array(playerCount).fill(1);
  const values = new Float64Array(playerCount);
  const held = parts.map((part) => game.full[part]);
  let evaluations = 0;
  for (let left = playerCount; left > 1; left--) {
    const falls = parts.map(() => new Float64Array(playerCount));
    const plans = parts.map((part, place): Plan => {
      const tried = game.activePlayers(part).filter((player) => present[player]);
      const write = (members: Uint8Array): void =>
        tried.forEach((player, index) => members.set(present.with(player, 0), index * playerCount));
      const read = (worths: Float64Array): void =>
        tried.forEach((player, index) => (falls[place][player] = held[place] - worths[index]));
      return { part, size: tried.length, write, read };
    });
    evaluations += await runPlans(game, plans, control.checkpoint);
    const next = indexOfLargest(
      range(playerCount).map((player) =>
        present[player] ? falls.reduce((total, fall) => total + fall[player], 0) : -Infinity,
      ),
    );
    falls.forEach((fall, place) => (held[place] -= fall[next]));
    present[next] = 0;
    values[next] = left - 1;
  }
  return { values, evaluations, partsUsed: parts.length < game.partCount ? parts.length : undefined };
}
