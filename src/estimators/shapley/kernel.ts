import { type Game, playersActiveAnywhere } from '../../games/game';
import { mean, range } from '../../math/vectors';
import { BudgetTooSmall, type Control, type Estimate, relativeError } from '../estimate';
import { exactCost, exactShapley } from '../exact';
import { type Plan, runPlans } from '../plans';
import { drawPair, fitPairs, type Pair, surplusOf, writePairs } from './kernel-pairs';

/**
 * Kernel SHAP (Lundberg and Lee) with paired coalitions (Covert and Lee). Every coalition is evaluated on
 * all parts, as `shap` does. A budget that covers every coalition gives the exact values.
 */
export async function kernelShapley(game: Game, control: Control): Promise<Estimate> {
  const players = playersActiveAnywhere(game);
  if ((2 ** players.length - 2) * game.partCount <= control.budget) return exactShapley(game, control);

  const pairs: Pair[] = [];
  /** For each pair, the mean over the parts of its coalition's worth less its complement's. */
  const gaps: number[] = [];
  const newPair = (): Plan[] => {
    const index = pairs.push(drawPair(players.length, control.random)) - 1;
    gaps.push(0);
    const write = (members: Uint8Array): void =>
      writePairs([pairs[index]], players, game.playerCount, members);
    const read = (worths: Float64Array): void => {
      gaps[index] += (worths[0] - worths[1]) / game.partCount;
    };
    return range(game.partCount).map((part) => ({ part, size: 2, write, read }));
  };

  const pairCost = 2 * game.partCount;
  const mostPairs = Math.floor(control.budget / pairCost);
  let wanted = Math.min(mostPairs, 8 * players.length);
  for (;;) {
    await runPlans(game, range(wanted).flatMap(newPair), control.checkpoint);
    const estimate = pairs.length > players.length ? summarise(game, players, pairs, gaps) : undefined;
    wanted = Math.min(mostPairs - pairs.length, Math.ceil(pairs.length / 2));
    if (estimate && (wanted === 0 || relativeError(estimate) <= control.tolerance)) return estimate;
    if (estimate) control.report?.(estimate);
    else if (wanted === 0 && pairs.length * pairCost + exactCost(game) <= control.budget)
      return exactShapley(game, control);
    else if (wanted === 0) throw new BudgetTooSmall(Math.max(3 * players.length, 2 * mostPairs) * pairCost);
  }
}

function summarise(game: Game, players: number[], pairs: Pair[], gaps: number[]): Estimate | undefined {
  const seats = players.length;
  const fit = fitPairs(pairs, seats);
  if (!fit) return undefined;
  const total = mean(game.full) - mean(game.empty);
  const surpluses = Float64Array.from(pairs, (pair, index) => surplusOf(pair, seats, gaps[index], total));
  const values = new Float64Array(game.playerCount);
  const standardErrors = new Float64Array(game.playerCount);
  fit.offsets(surpluses).forEach((offset, seat) => (values[players[seat]] = total / seats + offset));
  fit.variances(surpluses).forEach((variance, seat) => (standardErrors[players[seat]] = Math.sqrt(variance)));
  return { values, standardErrors, exact: false, evaluations: 2 * game.partCount * pairs.length };
}
