import { type CountedGrove, marginalExplainer, rulesByCensus, USUAL_LIMITS } from './counted-groves';
import type { Forest, SignalRows } from './forest';
import { cutIntoGroves, type Explainer, groveKernel } from './groves';
import { MarginalRule } from './marginal-rule';
import { MarginalWalk } from './marginal-walk';
import { MOST_KEY_BITS } from './plan';
import { planesOf } from './planes';
import { Shares } from './shares';

export const TREE_SHAPLEY = groveKernel('tree Shapley', (grove: CountedGrove, rows, space) => {
  const { splits, playerCount, plans } = grove;
  const background = planesOf(splits, grove.background);
  const sides = { rows, background };
  const shares = new Shares(grove.mostPlayers);
  const rule = new MarginalRule(space, background.rowCount, shares);
  return {
    sides,
    playerCount,
    width: playerCount,
    placesOf: (players) => players,
    ruleFor: rulesByCensus(grove, sides, space, (plan, census) => rule.using(plan, census)),
    walkFor: (tree, totals) => new MarginalWalk(plans[tree], shares, background, rows, totals),
  };
});

/** Exact marginal Shapley values for a sum of trees: a run of `playerCount` for each row. */
export function treeShapley(forest: Forest, background: SignalRows, limits = USUAL_LIMITS): Explainer {
  const groves = cutIntoGroves(forest, MOST_KEY_BITS);
  return marginalExplainer(TREE_SHAPLEY, groves, forest.playerCount, background, limits);
}
