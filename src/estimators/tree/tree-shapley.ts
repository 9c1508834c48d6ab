import { type CountedGrove, marginalExplainer, USUAL_LIMITS } from './counted-groves';
import type { Forest, SignalRows } from './forest';
import { cutIntoGroves, type Explainer, groveKernel } from './groves';
import { MarginalRule } from './marginal-rule';
import { MarginalWalk } from './marginal-walk';
import { MOST_KEY_BITS } from './plan';
import { planesOf } from './planes';
import { Shares } from './shares';

export const TREE_SHAPLEY = groveKernel('tree Shapley', (grove: CountedGrove, space) => {
  const { splits, playerCount, plans, censuses } = grove;
  const background = planesOf(splits, grove.background);
  const shares = new Shares(grove.mostPlayers);
  const rule = new MarginalRule(space, background.rowCount, shares);
  return {
    width: playerCount,
    background,
    placesOf: (players) => players,
    ruleFor: (tree) => censuses[tree] && rule.forTree(plans[tree], censuses[tree]),
    walkFor: (tree, rows, totals) => new MarginalWalk(plans[tree], shares, background, rows, totals),
  };
});

/** Exact marginal Shapley values for a sum of trees: a run of `playerCount` for each row. */
export function treeShapley(forest: Forest, background: SignalRows, limits = USUAL_LIMITS): Explainer {
  const groves = cutIntoGroves(forest, MOST_KEY_BITS);
  return marginalExplainer(TREE_SHAPLEY, groves, forest.playerCount, background, limits);
}
