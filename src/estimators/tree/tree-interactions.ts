import { bitCount, lowestBit } from '../../math/counting';
import { LEAF } from '../../models/structure';
import type { InteractionIndex } from '../../protocol/options/interaction';
import { LeafCredit } from '../interactions/leaf-credit';
import { Subsets } from '../interactions/subsets';
import { BackgroundSets, SOME_LEAVE, SOME_STAY } from './background-sets';
import type { LeafRule } from './block-values';
import type { Census } from './census';
import { type CountedGrove, marginalExplainer, rulesByCensus, USUAL_LIMITS } from './counted-groves';
import type { Forest, SignalRows } from './forest';
import { cutIntoGroves, type Explainer, groveKernel, type Walk } from './groves';
import type { Plan } from './plan';
import { type Planes, planesOf } from './planes';

/** A block has a value for each subset of its players, so it must have few. */
const KEY_BITS = 14;

interface InteractionGrove extends CountedGrove {
  index: InteractionIndex;
  order: number;
}

export const TREE_INTERACTIONS = groveKernel('tree interactions', (grove: InteractionGrove, rows, space) => {
  const { splits, playerCount, plans, order } = grove;
  const background = planesOf(splits, grove.background);
  const sides = { rows, background };
  const subsets = new Subsets(playerCount, order);
  const credit = new LeafCredit(grove.index, order, grove.mostPlayers);
  const locals: Subsets[] = [];
  const subsetsOf = (seatCount: number): Subsets => (locals[seatCount] ??= new Subsets(seatCount, order));
  return {
    sides,
    playerCount,
    width: subsets.count,
    placesOf: (players) => subsets.placesWithin(players),
    ruleFor: rulesByCensus(grove, sides, space, (plan, census) =>
      leafRule(plan, census, background.rowCount, credit, subsetsOf),
    ),
    walkFor: (tree, totals) => walk(plans[tree], background, rows, credit, subsets, totals),
  };
});

/** Exact marginal interactions of a sum of trees: a run of `subsets.count` for each row. */
export function treeInteractions(
  forest: Forest,
  background: SignalRows,
  { order, count }: Subsets,
  index: InteractionIndex,
  limits = USUAL_LIMITS,
): Explainer {
  const groves = cutIntoGroves(forest, KEY_BITS).map((grove) => ({ ...grove, index, order }));
  return marginalExplainer(TREE_INTERACTIONS, groves, count, background, limits);
}

function leafRule(
  plan: Plan,
  { starts, ends, patterns, counts }: Census,
  backgroundCount: number,
  credit: LeafCredit,
  subsetsOf: (seatCount: number) => Subsets,
): LeafRule {
  return {
    credit(leaf, set, { seatOfBit, seatCount, width }) {
      const local = subsetsOf(seatCount);
      const worth = plan.value[leaf] / backgroundCount;
      for (let key = 0; key < set.count; key++) {
        const own = set.keys[key];
        const ownSeats = seatsOf(own, seatOfBit);
        for (let entry = starts[leaf]; entry < ends[leaf]; entry++) {
          // Where both rows go astray on one player, no mix of them reaches the leaf.
          if (patterns[entry] & own) continue;
          let count = 0;
          for (let seats = ownSeats | seatsOf(patterns[entry], seatOfBit); seats !== 0; seats &= seats - 1) {
            const seat = (credit.players[count] = lowestBit(seats));
            credit.isLoss[count++] = (ownSeats >> seat) & 1;
          }
          credit.add(set.values, key * width, local, count, bitCount(own), worth * counts[entry]);
        }
      }
    },
  };
}

function seatsOf(pattern: number, seatOfBit: Int32Array): number {
  let seats = 0;
  for (; pattern !== 0; pattern &= pattern - 1) seats |= 1 << seatOfBit[lowestBit(pattern)];
  return seats;
}

/** Visits each leaf that a mix of a row and some background rows reaches. */
function walk(
  plan: Plan,
  background: Planes,
  rows: Planes,
  credit: LeafCredit,
  subsets: Subsets,
  totals: Float64Array,
): Walk {
  const sets = new BackgroundSets(background, plan.depth);
  /** The players that the path has taken from one of the two rows, in rising order. */
  const sources: { player: number; isLoss: boolean }[] = [];

  const reachLeaf = (row: number, weight: number): void => {
    let losses = 0;
    sources.forEach(({ player, isLoss }, at) => {
      credit.players[at] = player;
      losses += credit.isLoss[at] = Number(isLoss);
    });
    credit.add(totals, row * subsets.count, subsets, sources.length, losses, weight);
  };

  const descend = (row: number, node: number, set: number, free: number): void => {
    const split = plan.split[node];
    if (split === LEAF) return reachLeaf(row, plan.value[node] * sets.share(set));
    const player = rows.splits.owners[split];
    let at = 0;
    while (at < sources.length && sources[at].player < player) at++;
    const source = sources[at]?.player === player ? sources[at] : undefined;
    const fails = rows.fails(split, row);
    const [own, other] = fails ? [plan.fail[node], plan.pass[node]] : [plan.pass[node], plan.fail[node]];
    if (source && !source.isLoss) return descend(row, own, set, free);

    const found = sets.divide(set, split, fails, free);
    const leaving = free + sets.wordCount;
    const next = leaving + sets.wordCount;
    if (found & SOME_STAY) descend(row, own, free, next);
    if (!(found & SOME_LEAVE)) return;
    if (source) return descend(row, other, leaving, next);
    sources.splice(at, 0, { player, isLoss: false });
    descend(row, own, leaving, next);
    sources[at].isLoss = true;
    descend(row, other, leaving, next);
    sources.splice(at, 1);
  };
  return { addRow: (row) => descend(row, 0, 0, sets.wordCount) };
}
