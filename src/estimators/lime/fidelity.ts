import type { Game } from '../../games/game';
import { Moments, standardError } from '../../math/moments';
import { dot, mean } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import type { Norm } from '../../protocol/options/lime';
import { BudgetTooSmall, type Control } from '../estimate';
import type { Site } from './axes';
import { ballNeighbourhood } from './balls';
import { writeOffsets } from './least-squares';
import { maskNeighbourhood } from './masks';
import {
  blockSize,
  divide,
  gather,
  mostBlocks,
  type Neighbourhood,
  ownCodes,
  type Samples,
  variedPlayers,
} from './neighbourhood';

/** Any finished explanation. Without `localPrediction` it is taken to be right at the row, as Shapley values are. */
export interface Linear {
  values: ArrayLike<number>;
  localPrediction?: number;
}

export interface Fidelity {
  meanSquaredError: number;
  /** Of the mean squared error. */
  standardError: number;
  /** The paper's 1 / (1 + MSE), which depends on the unit of the output. */
  fidelity: number;
  /** The share of the squared change from the row's prediction that is accounted for. Unset if nothing changes. */
  explained?: number;
}

export interface FidelityCurve {
  points: (Fidelity & { radius: number })[];
  evaluations: number;
}

type Sampling = Pick<Control, 'budget' | 'random' | 'checkpoint'>;

const FEWEST_BLOCKS = 8;

/** How well slopes predict the model on fresh points within each radius, in standard deviations. */
export async function fidelityByRadius(
  site: Site,
  explanation: Linear,
  radii: number[],
  control: Sampling,
  norm: Norm = 'l2',
): Promise<FidelityCurve> {
  return curve(
    radii,
    (radius) => ballNeighbourhood(site, radius, norm),
    explanation,
    site.prediction,
    control,
  );
}

/** How well any values of a game predict its worth with each number of players masked. That number is the radius. */
export async function fidelityByMasked(
  game: Game,
  explanation: Linear,
  radii: number[],
  control: Sampling,
): Promise<FidelityCurve> {
  const masking = (radius: number): Neighbourhood => {
    if (!(Number.isInteger(radius) && radius >= 1 && radius <= game.playerCount))
      throw new InputError(
        `Cannot mask ${radius} features. Give a whole number from 1 to ${game.playerCount}.`,
      );
    // Players that change nothing are masked last.
    return maskNeighbourhood(game, 0, (flags, random) => {
      flags.fill(1);
      for (const column of random.sample(flags.length, radius)) flags[column] = 0;
    });
  };
  return curve(radii, masking, explanation, mean(game.full), control);
}

async function curve(
  radii: number[],
  neighbourhoodAt: (radius: number) => Neighbourhood,
  explanation: Linear,
  prediction: number,
  control: Sampling,
): Promise<FidelityCurve> {
  const result: FidelityCurve = { points: [], evaluations: 0 };
  for (const radius of radii) {
    const neighbourhood = neighbourhoodAt(radius);
    const blocks = mostBlocks(neighbourhood, control.budget / radii.length);
    if (blocks < FEWEST_BLOCKS)
      throw new BudgetTooSmall(FEWEST_BLOCKS * blockSize(neighbourhood) * radii.length);
    const samples = await gather(neighbourhood, blocks, control);
    result.points.push({ radius, ...fidelityOn(neighbourhood, samples, explanation, prediction) });
    result.evaluations += samples.scores.length;
  }
  return result;
}

/** The product of twins' errors leaves out the noise between parts, where a square would count it. */
export function fidelityOn(
  neighbourhood: Neighbourhood,
  { codes, scores }: Samples,
  { values, localPrediction }: Linear,
  prediction: number,
): Fidelity {
  const coefficients = Float64Array.from(variedPlayers(neighbourhood.units), (player) => values[player]);
  const own = ownCodes(neighbourhood.units);
  const offsets = new Float64Array(codes.width);
  const misses = scores.map((score, sample) => {
    writeOffsets(codes, sample, own, offsets);
    return score - (localPrediction ?? prediction) - dot(offsets, coefficients);
  });
  const { size, blocks, groups } = divide(neighbourhood, codes.count);
  const moments = new Moments(2);
  const totals = new Float64Array(2);
  for (let group = 0; group < groups; group++) {
    totals.fill(0);
    const share = 1 / Math.ceil((blocks - group) / groups);
    for (let first = group * size; first < codes.count; first += groups * size) {
      const last = first + size - 1;
      totals[0] += share * misses[first] * misses[last];
      totals[1] += share * (scores[first] - prediction) * (scores[last] - prediction);
    }
    moments.add(totals);
  }
  const [meanSquaredError, change] = moments.means.map((value) => Math.max(0, value));
  return {
    meanSquaredError,
    standardError: standardError(moments.variances()[0] / groups, groups - 1),
    fidelity: 1 / (1 + meanSquaredError),
    explained: change > (1e-13 * prediction) ** 2 ? 1 - meanSquaredError / change : undefined,
  };
}
