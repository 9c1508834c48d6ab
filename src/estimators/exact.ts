import type { Game } from '../games/game';
import { bitCount, orderShare } from '../math/counting';
import { range, sum } from '../math/vectors';
import { BudgetTooSmall, type Control, type Estimate } from './estimate';
import { BATCH_SIZE, type Plan, runPlans } from './plans';

/** Coalitions are counted in the bits of a 32-bit integer. */
const MOST_PLAYERS = 30;

/** The evaluations that enumerating `count` players takes. */
export function enumerationCost(count: number): number {
  return count > MOST_PLAYERS ? Infinity : Math.max(0, 2 ** count - 2);
}

export function exactCost(game: Game): number {
  return sum(range(game.partCount).map((part) => enumerationCost(game.activePlayers(part).length)));
}

/** Fills `cells` with the coalitions numbered from `first`, `width` cells each. Bit b of a number is `players[b]`. */
export function writeCoalitions(
  cells: Uint8Array | Float64Array,
  width: number,
  players: number[],
  first: number,
): void {
  for (let start = 0, coalition = first; start < cells.length; start += width, coalition++)
    for (let bit = 0; bit < players.length; bit++) cells[start + players[bit]] = (coalition >> bit) & 1;
}

/** Takes a coalition, as one bit for each of a part's active players, and its worth above the empty one's. */
export type Visitor = (coalition: number, worth: number) => void;

/** Plans that visit every coalition of `players` but the empty one. */
export function* everyCoalition(
  game: Game,
  part: number,
  players: number[],
  visit: Visitor,
): Generator<Plan> {
  const everyone = 2 ** players.length - 1;
  const empty = game.empty[part];
  if (everyone > 0) visit(everyone, game.full[part] - empty);
  for (let first = 1; first < everyone; first += BATCH_SIZE) {
    const size = Math.min(BATCH_SIZE, everyone - first);
    yield {
      part,
      size,
      write: (members) => writeCoalitions(members, game.playerCount, players, first),
      read: (worths) => worths.forEach((worth, at) => visit(first + at, worth - empty)),
    };
  }
}

/** Shapley values from every coalition of each part's active players. */
export async function exactShapley(
  game: Game,
  control: Pick<Control, 'budget' | 'checkpoint'>,
): Promise<Estimate> {
  const cost = exactCost(game);
  if (cost > control.budget || cost === Infinity) throw new BudgetTooSmall(cost);
  return exactMean(game, (parts, totals) => enumerate(game, parts, totals), control.checkpoint);
}

/** The mean over all parts of what `plans` adds to the totals, which must be each part's exact values. */
export async function exactMean(
  game: Game,
  plans: (parts: number[], totals: Float64Array) => Iterable<Plan>,
  checkpoint: Control['checkpoint'],
): Promise<Estimate> {
  const totals = new Float64Array(game.playerCount);
  const evaluations = await runPlans(game, plans(range(game.partCount), totals), checkpoint);
  const values = totals.map((total) => total / game.partCount);
  return { values, standardErrors: new Float64Array(game.playerCount), exact: true, evaluations };
}

/** Plans that add the exact values of `parts` to `totals`. */
export function* enumerate(game: Game, parts: number[], totals: Float64Array): Generator<Plan> {
  for (const part of parts) {
    const players = game.activePlayers(part);
    const count = players.length;
    const shares = range(count).map((before) => orderShare(before, count - 1 - before));
    // Worths are taken relative to the empty coalition, which then adds nothing.
    const empty = game.empty[part];
    for (const player of players) totals[player] += (game.full[part] - empty) / count;

    const everyone = 2 ** count - 1;
    for (let first = 1; first < everyone; first += BATCH_SIZE) {
      const size = Math.min(BATCH_SIZE, everyone - first);
      const read = (worths: Float64Array): void => {
        const credits = new Float64Array(2);
        for (let index = 0; index < size; index++) {
          const coalition = first + index;
          const memberCount = bitCount(coalition);
          credits[0] = -shares[memberCount] * (worths[index] - empty);
          credits[1] = shares[memberCount - 1] * (worths[index] - empty);
          for (let bit = 0; bit < count; bit++) totals[players[bit]] += credits[(coalition >> bit) & 1];
        }
      };
      yield {
        part,
        size,
        write: (members) => writeCoalitions(members, game.playerCount, players, first),
        read,
      };
    }
  }
}
