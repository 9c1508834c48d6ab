import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import type { Game } from '../games/game';
import type { Random } from '../math/random';
import { mean, range, sum } from '../math/vectors';
import { BudgetTooSmall, type Control, type Estimate, relativeError } from './estimate';
import { exactCost, exactShapley } from './exact';
import { type Plan, runPlans } from './plans';

/** A coalition and its complement. */
interface Pair {
  /** Membership flags less their mean, which builds the values' fixed sum into the regression. */
  centred: number[];
  /** Half the gap between the two worths, less what an even split of the total explains. */
  surplus: number;
}

/**
 * Kernel SHAP (Lundberg and Lee) with paired coalitions (Covert and Lee). Every coalition is evaluated on
 * all parts, as `shap` does. A budget that covers every coalition gives the exact values.
 */
export async function kernelShapley(game: Game, control: Control): Promise<Estimate> {
  const active = new Set(range(game.partCount).flatMap((part) => game.activePlayers(part)));
  const players = range(game.playerCount).filter((player) => active.has(player));
  if ((2 ** players.length - 2) * game.partCount <= control.budget) return exactShapley(game, control);

  const pairCost = 2 * game.partCount;
  const mostPairs = Math.floor(control.budget / pairCost);
  const pairs: Pair[] = [];
  let wanted = Math.min(mostPairs, 8 * players.length);
  for (;;) {
    const plans = range(wanted).flatMap(() => pairPlans(game, players, control.random, pairs));
    await runPlans(game, plans, control.checkpoint);
    const estimate = pairs.length > players.length ? fit(game, players, pairs) : undefined;
    wanted = Math.min(mostPairs - pairs.length, Math.ceil(pairs.length / 2));
    if (estimate && (wanted === 0 || relativeError(estimate) <= control.tolerance)) return estimate;
    if (estimate) control.report?.(estimate);
    else if (wanted === 0 && exactCost(game) <= control.budget) return exactShapley(game, control);
    else if (wanted === 0) throw new BudgetTooSmall(Math.max(3 * players.length, 2 * mostPairs) * pairCost);
  }
}

/** Draws sizes by the Shapley kernel, so that all pairs weigh the same in the regression. */
function drawSize(count: number, random: Random): number {
  const weights = range(count - 1).map((index) => 1 / ((index + 1) * (count - index - 1)));
  let left = random.next() * sum(weights);
  return (
    1 +
    Math.max(
      0,
      weights.findIndex((weight) => (left -= weight) < 0),
    )
  );
}

function pairPlans(game: Game, players: number[], random: Random, pairs: Pair[]): Plan[] {
  const size = drawSize(players.length, random);
  const chosen = new Set(random.sample(players.length, size));
  const share = size / players.length;
  const pair = {
    centred: players.map((_, seat) => +chosen.has(seat) - share),
    surplus: (0.5 - share) * (mean(game.full) - mean(game.empty)),
  };
  pairs.push(pair);
  const write = (members: Uint8Array): void =>
    players.forEach((player, seat) => (members[chosen.has(seat) ? player : game.playerCount + player] = 1));
  const read = (worths: Float64Array): void => {
    pair.surplus += (worths[0] - worths[1]) / (2 * game.partCount);
  };
  return range(game.partCount).map((part) => ({ part, size: 2, write, read }));
}

/** Least squares with jackknife (HC3) standard errors. Undefined while the pairs leave a value open. */
function fit(game: Game, players: number[], pairs: Pair[]): Estimate | undefined {
  const design = new Matrix(pairs.map(({ centred }) => centred));
  const gram = new SingularValueDecomposition(design.transpose().mmul(design).add(1));
  if (gram.condition > 1e9) return undefined;
  const effects = design.mmul(gram.inverse());
  const surpluses = Matrix.columnVector(pairs.map(({ surplus }) => surplus));
  const offsets = effects.transpose().mmul(surpluses);
  const residuals = Matrix.sub(surpluses, design.mmul(offsets)).to1DArray();
  const leverages = Matrix.mul(effects, design).sum('row');
  if (leverages.some((leverage) => leverage > 1 - 1e-9)) return undefined;

  const evenShare = (mean(game.full) - mean(game.empty)) / players.length;
  const values = new Float64Array(game.playerCount);
  const standardErrors = new Float64Array(game.playerCount);
  players.forEach((player, seat) => {
    const shifts = residuals.map(
      (residual, pair) => (effects.get(pair, seat) * residual) / (1 - leverages[pair]),
    );
    values[player] = evenShare + offsets.get(seat, 0);
    standardErrors[player] = Math.sqrt(sum(shifts.map((shift) => shift ** 2)));
  });
  return { values, standardErrors, exact: false, evaluations: 2 * game.partCount * pairs.length };
}
