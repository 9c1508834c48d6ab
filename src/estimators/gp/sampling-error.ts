import { dot, range, sum } from '../../math/vectors';
import { EMPTY, FIRST_PAIR, type Plan, valuesFrom } from './plan';

/* The covariance of Shapley values that comes from sampling coalitions. With all of them there is none. */

/** BayesSHAP's, with the noise variance integrated out under a flat prior. It is nearly the same for all players. */
export function bayesCovariance(plan: Plan, worths: Float64Array): number[][] {
  const values = valuesFrom(plan, worths);
  const residuals = residualsOf(plan, worths);
  const squares = plan.pairs.map(({ weight }, at) => weight * dot(residuals[at], residuals[at]));
  const variance = plan.isComplete ? 0 : (sum(squares) + dot(values, values)) / (2 * plan.pairs.length - 2);
  return plan.inverse.map((row) => row.map((entry) => variance * entry));
}

/** The limit of a wild bootstrap over the drawn pairs, with each residual enlarged for its leverage. */
export function bootstrapCovariance(plan: Plan, worths: Float64Array): number[][] {
  const residuals = residualsOf(plan, worths);
  const covariance = range(plan.playerCount).map(() => new Array<number>(plan.playerCount).fill(0));
  plan.pairs.forEach(({ members, isDrawn }, at) => {
    if (!isDrawn) return;
    const effect = plan.effects[FIRST_PAIR + 2 * at];
    const leverage = 2 * sum(members.map((member) => effect[member]));
    const square = (residuals[at][0] - residuals[at][1]) ** 2 / (1 - leverage);
    covariance.forEach((row, first) =>
      effect.forEach((other, second) => (row[second] += square * effect[first] * other)),
    );
  });
  return covariance;
}

/** For each pair, what the values leave unexplained of its two worths. */
function residualsOf(plan: Plan, worths: Float64Array): Float64Array[] {
  const values = valuesFrom(plan, worths);
  const residualAt = (at: number): number =>
    plan.coalitions[at].reduce((rest, member) => rest - values[member], worths[at] - worths[EMPTY]);
  return plan.pairs.map((_, at) =>
    Float64Array.of(residualAt(FIRST_PAIR + 2 * at), residualAt(FIRST_PAIR + 2 * at + 1)),
  );
}
