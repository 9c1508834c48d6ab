import type { Game } from '../../games/game';
import { largestMagnitude } from '../../math/vectors';
import type { Control } from '../estimate';
import type { Objective } from './objectives';
import { drawPool, effectiveShare, gradientAt, valuesAt } from './pool';
import { evenWeighting } from './weighting';

export interface Point {
  kept: Float64Array;
  /** The values there, as the pool has them. */
  values: Float64Array;
}

export interface Ascent {
  /** Every point on the way, from one half for all. */
  path: Point[];
  evaluations: number;
}

export const MOST_POOLS = 3;
const MOST_STEPS = 60;
/** How far the steepest probability moves in one step, which makes the search blind to the game's units. */
const STEP = 0.05;
/** Nearer to 0 or 1, a player is too seldom seen both in and out. */
const RANGE = { least: 0.1, most: 0.9 };

/** Climbs the objective's smooth stand-in. That can lower the true score, so the points are only candidates. */
export async function ascend(
  game: Game,
  control: Pick<Control, 'budget' | 'random' | 'checkpoint'>,
  objective: Objective,
): Promise<Ascent> {
  const forPool = { ...control, budget: control.budget / MOST_POOLS };
  let { kept } = evenWeighting(game.playerCount);
  let pool = await drawPool(game, forPool, kept);
  let { evaluations } = pool;
  const path: Point[] = [];
  for (let pools = 1; ;) {
    const values = valuesAt(pool, kept);
    if (path.push({ kept, values }) > MOST_STEPS) break;
    await control.checkpoint();
    const uphill = gradientAt(pool, kept, objective.slopes(values)).map((slope, player) =>
      kept[player] === (slope > 0 ? RANGE.most : RANGE.least) ? 0 : slope,
    );
    const steepest = largestMagnitude(uphill);
    if (!(steepest > 1e-6 * largestMagnitude(values))) break;
    kept = kept.map((probability, player) =>
      Math.min(RANGE.most, Math.max(RANGE.least, probability + (STEP * uphill[player]) / steepest)),
    );
    await control.checkpoint();
    if (effectiveShare(pool, kept) >= 0.5) continue;
    if (pools++ === MOST_POOLS) break;
    pool = await drawPool(game, forPool, kept);
    evaluations += pool.evaluations;
  }
  return { path, evaluations };
}
