import { range, sum } from '../../math/vectors';
import { refine } from './refine';
import { CHANGE_COST, leversKey, type Move, type Plan, planKey, type Trial, type Trials } from './trials';

/** How many values of each lever are tried alone, and with others where there are too many to try all. */
const VALUES = { alone: 1000, fewestOrdered: 12, unordered: 50 };
/** The share of the budget that is kept for shrinking the plans that were found. */
const REFINING_SHARE = 0.25;

/**
 * Looks for the cheapest plans of up to `mostChanges` moves. It tries them all if the budget allows, and says
 * whether it did. Otherwise it is a beam search on a coarse grid, whose best plans are then refined.
 */
export async function searchPlans(trials: Trials, mostChanges: number, wanted: number): Promise<boolean> {
  const { levers } = trials.problem;
  const depth = Math.min(mostChanges, levers.length);
  const movesOf = (most: (isOrdered: boolean) => number): Move[] =>
    levers.flatMap(({ sample, costs, places }, lever) =>
      sample(most(places !== undefined)).flatMap((value) =>
        costs[value] < Infinity ? { lever, value } : [],
      ),
    );

  if (planCount(trials, depth) <= trials.left) {
    const moves = movesOf(() => Infinity);
    // One set of levers at a time, so that each find spares the dearer plans of later sets.
    let sets: Trial[][] = [[{ plan: [], cost: 0, shortfall: trials.problem.shortfall }]];
    for (let size = 1; size <= depth; size++) {
      const longer = [];
      for (const set of sets) {
        const later = moves.filter(({ lever }) => lever > (set[0].plan.at(-1)?.lever ?? -1));
        const failed = await trials.run(extend(trials, set, later, Infinity));
        if (size < depth) longer.push(...byLever(failed, ({ plan }) => plan[size - 1].lever));
      }
      sets = longer;
    }
    return true;
  }

  const reserve = REFINING_SHARE * trials.left;
  const alone = Math.max(2, Math.min(VALUES.alone, Math.floor(trials.left / 4 / levers.length)));
  const singles = await trials.run(movesOf(() => alone).map((move) => [move]));
  // As fine a grid as lets all pairs be tried.
  const ordered = Math.max(VALUES.fewestOrdered, Math.floor(Math.sqrt(trials.left) / levers.length));
  const moves = distinctMoves([
    ...movesOf((isOrdered) => (isOrdered ? ordered : VALUES.unordered)),
    ...bestSteps(singles, trials.problem.shortfall),
  ]);
  let beam = await trials.run(moves.map((move) => [move]));
  for (let size = 2; size <= depth; size++) {
    const share = (trials.left - reserve) / (depth - size + 1);
    const promising = byPromise(beam, trials.problem.shortfall);
    await trials.checkpoint();
    const plans = extend(trials, promising, moves, share);
    await trials.checkpoint();
    beam = await trials.run(plans);
  }
  for (const { plan } of trials.leaders(3 * wanted + 8)) await refine(trials, plan);
  return false;
}

function planCount({ problem: { levers } }: Trials, depth: number): number {
  const bySize = range(depth + 1).map((size): number => Number(size === 0));
  for (const { costs } of levers) {
    const choices = costs.filter(Number.isFinite).length;
    for (let size = depth; size > 0; size--) bySize[size] += choices * bySize[size - 1];
  }
  return sum(bySize) - 1;
}

const distinctMoves = (moves: Move[]): Move[] => [
  ...new Map(moves.map((move) => [planKey([move]), move])).values(),
];

function byLever<Item>(items: Item[], leverOf: (item: Item) => number): Item[][] {
  const lists: Item[][] = [];
  for (const item of items) (lists[leverOf(item)] ??= []).push(item);
  return Object.values(lists);
}

/** The cost of reaching the goal at the rate at which a trial has come closer. */
const projectedCost = ({ cost, shortfall }: Trial, start: number): number =>
  shortfall < start ? (cost * start) / (start - Math.max(0, shortfall)) : Number.MAX_VALUE;

/** Each lever's most gainful and most economical values. Those lie just past a tree's splits, which a grid misses. */
function bestSteps(singles: Trial[], start: number): Move[] {
  return byLever(singles, ({ plan }) => plan[0].lever).flatMap((tried) =>
    [
      tried.reduce((a, b) => (b.shortfall < a.shortfall ? b : a)),
      tried.reduce((a, b) => (projectedCost(b, start) < projectedCost(a, start) ? b : a)),
    ].map(({ plan }) => plan[0]),
  );
}

/** By turns the most economical, the nearest to the goal, and the best on levers that have had the fewest turns. */
function byPromise(trials: Trial[], start: number): Trial[] {
  const economical = trials.toSorted((a, b) => projectedCost(a, start) - projectedCost(b, start));
  const nearest = trials.toSorted((a, b) => a.shortfall - b.shortfall);
  const turns = new Map<string, number>();
  const varied = economical
    .map((trial, rank) => {
      const turn = (turns.get(leversKey(trial.plan)) ?? 0) + 1;
      turns.set(leversKey(trial.plan), turn);
      return { trial, place: turn * turn * (rank + 1) };
    })
    .sort((a, b) => a.place - b.place);
  return [...new Set(trials.flatMap((_, at) => [economical[at], nearest[at], varied[at].trial]))];
}

/** Up to about `most` plans with one more move, from the first of the beam on. */
function extend(trials: Trials, beam: Trial[], moves: Move[], most: number): Plan[] {
  const choices = byLever(moves, ({ lever }) => lever);
  const plans = new Map<string, Plan>();
  for (const { plan, cost } of beam) {
    if (plans.size >= most) break;
    for (const own of choices) {
      const [{ lever }] = own;
      if (plan.some((move) => move.lever === lever)) continue;
      const at = plan.filter((move) => move.lever < lever).length;
      const room = trials.boundFor(plan.toSpliced(at, 0, own[0])) - cost - CHANGE_COST;
      for (const move of own) {
        if (trials.problem.levers[lever].costs[move.value] >= room) continue;
        const longer = plan.toSpliced(at, 0, move);
        plans.set(planKey(longer), longer);
      }
    }
  }
  return [...plans.values()];
}
