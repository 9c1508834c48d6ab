import type { Game } from '../../games/game';
import { bitCount } from '../../math/counting';
import { range, sum } from '../../math/vectors';
import { BudgetTooSmall, type Control } from '../estimate';
import { enumerationCost, everyCoalition } from '../exact';
import { type Plan, runPlans } from '../plans';
import type { Interactions, Question } from './estimate';
import { type Group, groupParts } from './groups';
import { sizeWeights } from './indices';

/** The worths of all coalitions are held twice over, which for this many players takes 256 MB. */
const MOST_SEATS = 24;
/** A pass over a table longer than this is worth a checkpoint. */
const LONG_TABLE = 2 ** 15;

/** The evaluations that enumerating one part takes; infinite if its worths would not fit in memory. */
export function tableCost(seats: number): number {
  return seats > MOST_SEATS ? Infinity : enumerationCost(seats);
}

export function exactInteractionCost(game: Game): number {
  return sum(range(game.partCount).map((part) => tableCost(game.activePlayers(part).length)));
}

/** Interactions of the mean of the parts, from every coalition of each part's active players. */
export async function exactInteractions(
  game: Game,
  question: Question,
  control: Pick<Control, 'budget' | 'checkpoint'>,
): Promise<Interactions> {
  const cost = exactInteractionCost(game);
  if (cost > control.budget || cost === Infinity) throw new BudgetTooSmall(cost);
  const groups = groupParts(game, range(game.partCount));
  const totals = await enumerateGroups(game, groups, question, control.checkpoint);
  const values = totals.map((total) => total / game.partCount);
  const standardErrors = new Float64Array(values.length);
  return { values, standardErrors, exact: true, evaluations: cost, emptyShare: 0 };
}

/** The sum of the parts' exact values. A group's worths are added up first, and transformed once. */
export async function enumerateGroups(
  game: Game,
  groups: Group[],
  question: Question,
  checkpoint: () => Promise<void>,
): Promise<Float64Array> {
  const totals = new Float64Array(question.indices.length * question.subsets.count);
  const waiting: { players: number[]; worths: Float64Array }[] = [];
  function* plans(): Generator<Plan> {
    for (const { players, parts } of groups) {
      const worths = new Float64Array(2 ** players.length);
      for (const part of parts)
        yield* everyCoalition(game, part, players, (coalition, worth) => (worths[coalition] += worth));
      waiting.push({ players, worths });
    }
  }
  // Small groups share a batch. Once it is read, the groups that it completed can be let go.
  const shares = moebiusShares(question, Math.max(0, ...groups.map(({ players }) => players.length)));
  const transform = async (): Promise<void> => {
    for (const { players, worths } of waiting.splice(0))
      await addValues(totals, worths, players, question, shares, checkpoint);
    await checkpoint();
  };
  await runPlans(game, plans(), transform);
  await transform();
  return totals;
}

/** For each index and size, what a subset gets of the Moebius coefficient of a superset, by its size. */
function moebiusShares({ indices, subsets: { order } }: Question, seats: number): number[][][] {
  return indices.map((index) =>
    range(order + 1).map((size) =>
      range(size && seats + 1).map((team) =>
        team < size ? 0 : sizeWeights(index, order, size, team - size)[team - size],
      ),
    ),
  );
}

async function addValues(
  totals: Float64Array,
  worths: Float64Array,
  players: number[],
  { subsets }: Question,
  shares: number[][][],
  checkpoint: () => Promise<void>,
): Promise<void> {
  const sweep = async (step: (bit: number) => void): Promise<void> => {
    for (let bit = 1; bit < worths.length; bit *= 2) {
      step(bit);
      if (worths.length > LONG_TABLE) await checkpoint();
    }
  };
  await sweep((bit) => subtractWithout(worths, bit));

  const places = subsets.placesWithin(players);
  const sums = new Float64Array(worths.length);
  for (const [position, bySize] of shares.entries()) {
    let at = 0;
    for (let size = 1; size <= Math.min(subsets.order, players.length); size++) {
      for (let team = 0; team < sums.length; team++) sums[team] = worths[team] * bySize[size][bitCount(team)];
      await sweep((bit) => addWith(sums, bit));
      for (let team = 2 ** size - 1; team < sums.length; team = nextOfSameSize(team))
        totals[position * subsets.count + places[at++]] += sums[team];
    }
  }
}

/** One step of the Moebius transform. */
export function subtractWithout(table: Float64Array, bit: number): void {
  for (let team = bit; team < table.length; team = (team + 1) | bit) table[team] -= table[team ^ bit];
}

/** One step of the sum over supersets. */
function addWith(table: Float64Array, bit: number): void {
  for (let team = bit; team < table.length; team = (team + 1) | bit) table[team ^ bit] += table[team];
}

/** The next larger number with as many bits set (Gosper), which is the order of places. */
function nextOfSameSize(bits: number): number {
  const lowest = bits & -bits;
  const carried = bits + lowest;
  return carried | (((bits ^ carried) / lowest) >> 2);
}
