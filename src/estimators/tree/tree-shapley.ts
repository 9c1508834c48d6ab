import { type CountedGrove, marginalExplainer, USUAL_LIMITS } from './counted-groves';
import type { Forest, SignalRows } from './forest';
import { cutIntoGroves, type Explainer, groveKernel } from './groves';
import { MarginalRule } from './marginal-rule';
import { MarginalWalk } from './marginal-walk';
import { MOST_KEY_BITS } from './plan';
import { planesOf } from './planes';
import { Shares } from './shares';

export const TREE_SHAPLEY = groveKernel('tree Shapley', (grove: CountedGrove) => {
  const { splits, playerCount, plans, background, censuses } = grove;
  const shares = new Shares(grove.mostPlayers);
  return {
    width: playerCount,
    placesOf: (players) => players,
    ruleFor: (tree) =>
      censuses[tree] && new MarginalRule(plans[tree], censuses[tree], background.count, shares),
    walkFor: (tree, rows, totals) =>
      new MarginalWalk(plans[tree], shares, planesOf(splits, background), rows, totals),
  };
});

/** Exact marginal Shapley values for a sum of trees: a run of `playerCount` for each row. */
export function treeShapley(forest: Forest, background: SignalRows, limits = USUAL_LIMITS): Explainer {
  const groves = cutIntoGroves(forest, MOST_KEY_BITS);
  return marginalExplainer(TREE_SHAPLEY, groves, forest.playerCount, background, limits);
}
