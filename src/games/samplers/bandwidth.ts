import { binomial } from '../../math/counting';
import { Random } from '../../math/random';
import { indexOfLargest, largestMagnitude, mean, range } from '../../math/vectors';
import { pickRows } from '../../models/rows';
import { countOf } from '../../protocol/words';
import type { Play } from '../domain';
import { Distances } from './distances';
import { empiricalSampler, type Kernel } from './empirical';
import type { Sampler } from './sampler';
import { coordinatesOf, type Space } from './space';
import { copySlots, slotsOf } from './variables';

/** Each is √2 times the next, from 12.8 down to 0.025, so each kernel is the square of the one before. */
const SIGMAS = range(19).map((step) => 12.8 / Math.SQRT2 ** step);
/** The criterion takes time in the square of the rows. */
const MOST_ROWS = 400;
const MOST_COALITIONS = 8;

export interface BandwidthOptions {
  /** A bandwidth for each coalition, or one for each size of coalition. */
  exact: boolean;
  sigma: number;
  eta: number;
  seed: number;
}

/** Hurvich, Simonoff and Tsai's penalty. Aas et al. print 2 for the last `count`, which turns it negative. */
export function aiccPenalty(trace: number, count: number): number {
  return trace + 2 >= count ? Infinity : (1 + trace / count) / (1 - (trace + 2) / count);
}

/** The AICc of smoothing `scores`, for each of `SIGMAS`. `measure` writes the squared distances from a row. */
function aiccCurve(
  measure: (row: number, distances: Float64Array) => void,
  scores: Float64Array,
  variableCount: number,
): number[] {
  const count = scores.length;
  const weights = new Float64Array(count);
  const [squares, traces] = [new Float64Array(SIGMAS.length), new Float64Array(SIGMAS.length)];
  for (let row = 0; row < count; row++) {
    measure(row, weights);
    for (let other = 0; other < count; other++)
      weights[other] = Math.exp(-weights[other] / (2 * SIGMAS[0] ** 2 * variableCount));
    for (let step = 0; step < SIGMAS.length; step++) {
      let total = 0;
      let residual = 0;
      for (let other = 0; other < count; other++) {
        const weight = weights[other];
        total += weight;
        residual += weight * (scores[row] - scores[other]);
        // Subnormal numbers are slow to multiply.
        weights[other] = weight > 1e-100 ? weight * weight : 0;
      }
      squares[step] += (residual / total) ** 2;
      traces[step] += 1 / total;
    }
  }
  // With constant scores only the penalty is left to decide.
  const rounding = (1e-12 * largestMagnitude(scores)) ** 2 + 1e-300;
  return SIGMAS.map(
    (_, step) => Math.log(squares[step] / count + rounding) + aiccPenalty(traces[step], count),
  );
}

/** The empirical sampler with bandwidths tuned to the model and the row. Untuned, it uses `sigma`. */
export function aiccSampler(space: Space, options: BandwidthOptions): Sampler {
  const { exact, sigma, eta, seed } = options;
  const rows = new Random(seed).sample(space.points.count, MOST_ROWS);
  const untuned = empiricalSampler(space, { sigmaFor: () => Promise.resolve(sigma), eta });
  const scope = exact ? 'each coalition' : `up to ${MOST_COALITIONS} coalitions of each size`;
  const notes = [
    ...untuned.notes,
    `Bandwidths were chosen on ${countOf(rows.length, 'reference row')}, for ${scope}. ` +
      'The model scores those rows outside the budget.',
  ];
  const tune = (play: Play, checkpoint: () => Promise<void>): Promise<Sampler> => {
    const kernel = tunedKernel(space, rows, options, play, checkpoint);
    return Promise.resolve({ ...empiricalSampler(space, kernel), notes });
  };
  return { ...untuned, notes, tune };
}

/** Chooses each bandwidth when it is first asked for. */
function tunedKernel(
  space: Space,
  rows: number[],
  { exact, eta, seed }: BandwidthOptions,
  play: Play,
  checkpoint: () => Promise<void>,
): Kernel {
  const { domain, means } = space;
  const points = pickRows(space.points, rows);
  const distances = new Distances(space, points);
  const curveFor = async (known: number[]): Promise<number[]> => {
    const [mixed, slots] = [pickRows(domain.rows, rows), slotsOf(domain, known)];
    for (let row = 0; row < mixed.count; row++) copySlots(slots, play.row, 0, mixed, row);
    const codings = known.flatMap((player) => space.codings[player]);
    const scores = await play.score(mixed);
    await checkpoint();
    const coordinates = coordinatesOf(codings);
    const offsetsOf = (row: number): number[] =>
      coordinates.map((coordinate) => points.cells[row * points.width + coordinate] - means[coordinate]);
    return aiccCurve(
      (row, out) => distances.measure(coordinates, offsetsOf(row), out),
      scores,
      codings.length,
    );
  };
  const chosen = new Map<string, number>();
  const sigmaFor = async (known: number[]): Promise<number> => {
    const name = exact ? known.join() : String(known.length);
    if (!chosen.has(name)) {
      const curves: number[][] = [];
      for (const coalition of exact ? [known] : coalitionsOfSize(domain.players.length, known.length, seed))
        curves.push(await curveFor(coalition));
      const merits = SIGMAS.map((_, step) => -mean(curves.map((curve) => curve[step])));
      chosen.set(name, SIGMAS[indexOfLargest(merits)]);
    }
    return chosen.get(name)!;
  };
  return { sigmaFor, eta };
}

function coalitionsOfSize(playerCount: number, size: number, seed: number): number[][] {
  const random = new Random(seed, size);
  const coalitions = new Map<string, number[]>();
  while (coalitions.size < Math.min(MOST_COALITIONS, Math.round(binomial(playerCount, size)))) {
    const coalition = random.sample(playerCount, size);
    coalitions.set(coalition.join(), coalition);
  }
  return [...coalitions.values()];
}
