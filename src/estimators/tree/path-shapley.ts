import type { Forest } from './forest';
import { cutIntoGroves, type Explainer, explainerOf, type Grove, groveKernel } from './groves';
import { PathRule } from './path-rule';
import { PathWalk } from './path-walk';
import { MOST_KEY_BITS, type Plan } from './plan';

/** With more players on its paths, few rows share a pattern, and walking the tree is faster. */
const MOST_MEAN_PLAYERS = 10;

const hasKeys = ({ mostPlayers, meanPlayers }: Plan): boolean =>
  mostPlayers <= MOST_KEY_BITS && meanPlayers <= MOST_MEAN_PLAYERS;

export const PATH_SHAPLEY = groveKernel('path Shapley', ({ playerCount, plans }: Grove, rows) => ({
  sides: { rows },
  playerCount,
  width: playerCount,
  placesOf: (players) => players,
  ruleFor: (tree) => (hasKeys(plans[tree]) ? new PathRule(plans[tree]) : undefined),
  walkFor: (tree, totals) => new PathWalk(plans[tree], playerCount, rows, totals),
}));

/**
 * Exact Shapley values of the path-dependent game: a run of `playerCount` for each row.
 *
 * Let each player be present with probability t. A leaf is then reached with a product of one factor for each
 * player on its path: share + t (follows - share), where `share` of the training data passes all of that player's
 * tests, and `follows` is 1 if the row does. A Shapley value is the integral over t of the derivative by its
 * player's factor. That is a polynomial, so a few points integrate it exactly.
 */
export function pathShapley(forest: Forest): Explainer {
  return explainerOf(PATH_SHAPLEY, cutIntoGroves(forest, MOST_KEY_BITS), forest.playerCount);
}
