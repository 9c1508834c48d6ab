import { quantile, quantileCuts, sortPresent } from '../../math/quantiles';
import { centred, mean, range, sum } from '../../math/vectors';
import { inSample, type Problem } from './problem';

/** A statistic of the outcome, as a function of the means of some outputs. */
export interface Statistic {
  /** Each has a number for each row. */
  outputs: Float64Array[];
  /** It is a distance from the old sample, so its slopes apply to the means less the old ones. */
  isRelative?: boolean;
  read(means: number[], oldMeans: number[]): Reading;
}

export interface Reading {
  value: number;
  /** By each mean. They carry the rows' scores over to the statistic. */
  slopes: number[];
  /** How much of the value noise alone might have made, where slopes cannot tell. */
  doubt?: number;
}

/** A quantile's grid has these quantiles of both samples: its own share, moved by these log-odds. */
const GRID_SHIFTS = [-2.5, -0.6, 0, 0.6, 2.5];
const WASSERSTEIN_CELLS = 12;
/** A gap between two distributions within this many standard errors has no clear sign. */
const CLEAR_GAP = 3;

export function meanOf(outcomes: Float64Array): Statistic {
  return { outputs: [outcomes], read: ([value]) => ({ value, slopes: [1] }) };
}

export function shareUpTo(outcomes: Float64Array, threshold: number): Statistic {
  return meanOf(outcomes.map((outcome) => Number(outcome <= threshold)));
}

export function varianceOf(outcomes: Float64Array): Statistic {
  // Centring keeps the two moments from being large and nearly equal.
  const offsets = centred(outcomes);
  return {
    outputs: [offsets, offsets.map((offset) => offset ** 2)],
    read: ([first, second]) => ({ value: Math.max(0, second - first ** 2), slopes: [-2 * first, 1] }),
  };
}

/** Inverts the distribution function, which is estimated on a grid and straight between its points. */
export function quantileOf(outcomes: Float64Array, counts: Problem['counts'], share: number): Statistic {
  const shifted = (shift: number): number => 1 / (1 + Math.exp(-shift) * (1 / share - 1));
  const samples = range(2).map((sample) => sortPresent(inSample(outcomes, counts, sample)));
  const least = Math.min(...samples.map((sorted) => sorted[0]));
  const most = Math.max(...samples.map((sorted) => sorted[sorted.length - 1]));
  const marks = samples.flatMap((sorted) => GRID_SHIFTS.map((shift) => quantile(sorted, shifted(shift))));
  const grid = [...new Set(marks)].filter((mark) => mark < most).sort((a, b) => a - b);
  const points = [least, ...grid, most];
  return {
    outputs: grid.map((mark) => outcomes.map((outcome) => Number(outcome <= mark))),
    read(means) {
      const levels = [0, ...asDistribution(means), 1];
      const invert = (level: number): { value: number; above: number; part: number } => {
        const above = levels.findIndex((reached) => reached >= level);
        const part = (level - levels[above - 1]) / (levels[above] - levels[above - 1]);
        return { value: points[above - 1] + part * (points[above] - points[above - 1]), above, part };
      };
      const { value, above, part } = invert(share);
      // Neighbouring points may be very close, so the density is taken over a wider window.
      const [low, high] = [shifted(-0.5), shifted(0.5)];
      const sparsity = (invert(high).value - invert(low).value) / (high - low);
      const weightOf = (point: number): number =>
        point === above ? part : point === above - 1 ? 1 - part : 0;
      return { value, slopes: means.map((_, at) => -sparsity * weightOf(at + 1)) };
    },
  };
}

/**
 * The area between a distribution function and the old one. Each output's mean is that function's mean over
 * one cell of a grid, so the area is exact but for cells in which the two cross.
 */
export function wassersteinOf(outcomes: Float64Array, counts: Problem['counts']): Statistic {
  const sorted = sortPresent(outcomes);
  const edges = [
    ...new Set([sorted[0], ...quantileCuts(sorted, WASSERSTEIN_CELLS), sorted[sorted.length - 1]]),
  ];
  const widths = edges.slice(1).map((edge, cell) => edge - edges[cell]);
  const outputs = widths.map((width, cell) =>
    outcomes.map((outcome) => Math.max(0, Math.min(1, (edges[cell + 1] - outcome) / width))),
  );
  const noises = outputs.map((output) => {
    const variance = mean(output.map((value) => value ** 2)) - mean(output) ** 2;
    return Math.sqrt(Math.max(0, variance) * (1 / counts[0] + 1 / counts[1]));
  });
  return {
    outputs,
    isRelative: true,
    read(means, oldMeans) {
      const gaps = asDistribution(means).map((level, cell) => level - oldMeans[cell]);
      const areas = gaps.map((gap, cell) => Math.abs(gap) * widths[cell]);
      // Noise never shortens a distance of zero, and slopes would call the result a sure one.
      const doubt = sum(areas.filter((_, cell) => Math.abs(gaps[cell]) < CLEAR_GAP * noises[cell]));
      return { value: sum(areas), slopes: gaps.map((gap, cell) => Math.sign(gap) * widths[cell]), doubt };
    },
  };
}

/** Estimated levels may leave the unit interval or fall. Sorting them is the rearrangement that mends this. */
function asDistribution(levels: number[]): number[] {
  return levels.map((level) => Math.max(0, Math.min(1, level))).sort((a, b) => a - b);
}
