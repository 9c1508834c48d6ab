import type { ValidCoalitions } from '../../causal/orders/coalitions';
import type { Game } from '../../games/game';
import { range } from '../../math/vectors';
import type { Recipe } from '../drawn-mean';
import { BATCH_SIZE, type Plan } from '../plans';

/** Plans for a list of coalitions of any length. `take` gets all their worths at once. */
export function* listPlans(
  part: number,
  coalitions: Uint8Array[],
  take: (worths: Float64Array) => void,
): Generator<Plan> {
  const worths = new Float64Array(coalitions.length);
  for (let first = 0; first === 0 || first < coalitions.length; first += BATCH_SIZE) {
    const batch = coalitions.slice(first, first + BATCH_SIZE);
    yield {
      part,
      size: batch.length,
      write: (members) => batch.forEach((flags, index) => members.set(flags, index * flags.length)),
      read: (read) => {
        worths.set(read, first);
        if (first + batch.length === coalitions.length) take(worths);
      },
    };
  }
}

export function activeFlags(game: Game, part: number): Uint8Array {
  const flags = new Uint8Array(game.playerCount);
  for (const player of game.activePlayers(part)) flags[player] = 1;
  return flags;
}

/** The valid coalitions as one part sees them. Those that differ only in inactive players are worth the same. */
interface View {
  active: Uint8Array;
  /** For each coalition, the smallest with the same active members. */
  standIns: Int32Array;
  /** The stand-ins whose worth is not known for free. */
  unknown: number[];
}

/** Exact values from every valid coalition. */
export function coalitionRecipe(game: Game, { members, steps }: ValidCoalitions): Recipe {
  const { from, to, players, weights } = steps;
  let latest: View | undefined;
  const viewOf = (part: number): View => {
    const active = activeFlags(game, part);
    if (latest?.active.every((flag, player) => flag === active[player])) return latest;
    const standIns = new Int32Array(members.length).map((_, index) => index);
    for (let step = 0; step < from.length; step++)
      if (!active[players[step]]) standIns[to[step]] = standIns[from[step]];
    const full = standIns[members.length - 1];
    const unknown = range(members.length).filter((at) => standIns[at] === at && at !== 0 && at !== full);
    return (latest = { active, standIns, unknown });
  };

  const plans = (part: number, totals: Float64Array): Iterable<Plan> => {
    const { standIns, unknown } = viewOf(part);
    const coalitions = unknown.map((index) => members[index]);
    return listPlans(part, coalitions, (evaluated) => {
      const worths = new Float64Array(members.length).fill(game.full[part]).fill(game.empty[part], 0, 1);
      unknown.forEach((index, at) => (worths[index] = evaluated[at]));
      for (let step = 0; step < from.length; step++)
        totals[players[step]] += weights[step] * (worths[standIns[to[step]]] - worths[standIns[from[step]]]);
    });
  };
  return { cost: (part) => viewOf(part).unknown.length, plans };
}

/** One whole order, whose gains add up to full - empty. Inactive players take their places at no cost. */
export function orderRecipe(game: Game, drawOrder: () => number[]): Recipe {
  const cost = (part: number): number => Math.max(0, game.activePlayers(part).length - 1);
  const plans = (part: number, totals: Float64Array): Plan[] => {
    const active = activeFlags(game, part);
    const order = drawOrder();
    const entrants = order.filter((player) => active[player]);
    const size = cost(part);
    const write = (members: Uint8Array): void => {
      const flags = new Uint8Array(game.playerCount);
      for (let place = 0, written = 0; written < size; place++) {
        flags[order[place]] = 1;
        if (active[order[place]]) members.set(flags, game.playerCount * written++);
      }
    };
    const read = (worths: Float64Array): void =>
      entrants.forEach((player, place) => {
        const before = place === 0 ? game.empty[part] : worths[place - 1];
        totals[player] += (place === size ? game.full[part] : worths[place]) - before;
      });
    return [{ part, size, write, read }];
  };
  return { cost, plans };
}
