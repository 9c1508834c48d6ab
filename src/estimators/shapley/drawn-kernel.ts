import { type Game, playersActiveAnywhere } from '../../games/game';
import { Moments } from '../../math/moments';
import type { Random } from '../../math/random';
import { range } from '../../math/vectors';
import { allowance, meanOfDraws } from '../drawn-mean';
import type { Control, Estimate } from '../estimate';
import { enumerationCost } from '../exact';
import type { Plan } from '../plans';
import { drawnExactShapley } from './drawn';
import { drawPair, fitPairs, type Pair, type PairFit, surplusOf, writePairs } from './kernel-pairs';

/** Fewer pairs leave the jackknife unsteady, and more gain little beside the draws' noise. */
const PAIRS_PER_SEAT = { fewest: 4, most: 64 };

/**
 * Kernel SHAP on a drawn game: one sample of paired coalitions serves all draws. The draws' spread misses
 * the error of that sample, so a jackknife over the pairs is added to it.
 */
export async function drawnKernelShapley(game: Game, control: Control): Promise<Estimate> {
  const players = playersActiveAnywhere(game);
  const seats = players.length;
  const affordable = Math.min(PAIRS_PER_SEAT.most * seats, Math.floor(allowance(game, control.budget) / 2));
  const pairCount = Math.max(PAIRS_PER_SEAT.fewest * seats, affordable);
  if (enumerationCost(seats) <= 2 * pairCount) return drawnExactShapley(game, control);

  const { pairs, fit } = solvablePairs(seats, pairCount, control.random);
  const seen = new Moments(pairCount);
  const write = (members: Uint8Array): void => writePairs(pairs, players, game.playerCount, members);
  const plans = (part: number, totals: Float64Array): Plan[] => {
    const total = game.full[part] - game.empty[part];
    const read = (worths: Float64Array): void => {
      const surpluses = Float64Array.from(pairs, (pair, at) =>
        surplusOf(pair, seats, worths[2 * at] - worths[2 * at + 1], total),
      );
      seen.add(surpluses);
      fit.offsets(surpluses).forEach((offset, seat) => (totals[players[seat]] = total / seats + offset));
    };
    return [{ part, size: 2 * pairCount, write, read }];
  };

  const sharedVariances = (): Float64Array => {
    const variances = new Float64Array(game.playerCount);
    fit.variances(seen.means).forEach((variance, seat) => (variances[players[seat]] = variance));
    return variances;
  };
  return meanOfDraws(game, control, { cost: () => 2 * pairCount, plans, sharedVariances });
}

function solvablePairs(seats: number, count: number, random: Random): { pairs: Pair[]; fit: PairFit } {
  for (;;) {
    const pairs = range(count).map(() => drawPair(seats, random));
    const fit = fitPairs(pairs, seats);
    if (fit) return { pairs, fit };
  }
}
