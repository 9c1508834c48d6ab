import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import type { Game } from '../games/game';
import { Moments } from '../math/moments';
import type { Random } from '../math/random';
import { range, sum } from '../math/vectors';
import { drawnExactShapley } from './drawn';
import { allowance, meanOfDraws } from './drawn-mean';
import type { Control, Estimate } from './estimate';
import { enumerationCost } from './exact';
import type { Plan } from './plans';

/** Fewer pairs leave the jackknife unsteady, and more gain little beside the draws' noise. */
const PAIRS_PER_SEAT = { fewest: 4, most: 64 };

/** Sampled coalitions, each standing for itself and its complement, with their least squares fit. */
interface Pairs {
  coalitions: Set<number>[];
  /** Membership flags less their mean, which builds the values' fixed sum into the regression. */
  centred: Matrix;
  /** Each pair's effect on each seat's value. */
  effects: Matrix;
  leverages: number[];
}

/**
 * Kernel SHAP on a drawn game: one sample of paired coalitions serves all draws. The draws' spread misses
 * the error of that sample, so a jackknife over the pairs is added to it.
 */
export async function drawnKernelShapley(game: Game, control: Control): Promise<Estimate> {
  const players = [...new Set(range(game.partCount).flatMap((part) => game.activePlayers(part)))];
  const seats = players.length;
  const affordable = Math.min(PAIRS_PER_SEAT.most * seats, Math.floor(allowance(game, control.budget) / 2));
  const pairCount = Math.max(PAIRS_PER_SEAT.fewest * seats, affordable);
  if (enumerationCost(seats) <= 2 * pairCount) return drawnExactShapley(game, control);

  const { coalitions, centred, effects, leverages } = drawPairs(seats, pairCount, control.random);
  const surpluses = new Moments(pairCount);
  const fit = (surplus: Float64Array): Matrix => Matrix.rowVector(surplus).mmul(effects);
  const write = (members: Uint8Array): void =>
    coalitions.forEach((coalition, pair) =>
      players.forEach(
        (player, seat) => (members[(2 * pair + +!coalition.has(seat)) * game.playerCount + player] = 1),
      ),
    );

  const plans = (part: number, totals: Float64Array): Plan[] => {
    const total = game.full[part] - game.empty[part];
    const read = (worths: Float64Array): void => {
      const surplus = Float64Array.from(
        coalitions,
        ({ size }, pair) => (worths[2 * pair] - worths[2 * pair + 1]) / 2 - (size / seats - 0.5) * total,
      );
      surpluses.add(surplus);
      const offsets = fit(surplus);
      players.forEach((player, seat) => (totals[player] = total / seats + offsets.get(0, seat)));
    };
    return [{ part, size: 2 * pairCount, write, read }];
  };

  const sharedVariances = (): Float64Array => {
    const fitted = centred.mmul(fit(surpluses.means).transpose());
    const misses = surpluses.means.map(
      (value, pair) => (value - fitted.get(pair, 0)) / (1 - leverages[pair]),
    );
    const variances = new Float64Array(game.playerCount);
    players.forEach((player, seat) => {
      variances[player] = sum(misses.map((miss, pair) => (miss * effects.get(pair, seat)) ** 2));
    });
    return variances;
  };
  return meanOfDraws(game, control, { cost: () => 2 * pairCount, plans, sharedVariances });
}

/** Sizes follow the Shapley kernel. A sample is drawn again if some value would rest on one pair or none. */
function drawPairs(seats: number, count: number, random: Random): Pairs {
  const drawSize = (): number => {
    const size = 1 + random.below(seats - 1);
    return random.next() * size * (seats - size) < seats - 1 ? size : drawSize();
  };
  for (;;) {
    const coalitions = range(count).map(() => new Set(random.sample(seats, drawSize())));
    const centred = new Matrix(
      coalitions.map((coalition) =>
        range(seats).map((seat) => +coalition.has(seat) - coalition.size / seats),
      ),
    );
    const gram = new SingularValueDecomposition(centred.transpose().mmul(centred).add(1));
    const effects = centred.mmul(gram.inverse());
    const leverages = Matrix.mul(effects, centred).sum('row');
    if (gram.condition < 1e9 && leverages.every((leverage) => leverage < 1 - 1e-9))
      return { coalitions, centred, effects, leverages };
  }
}
