import { copySlots } from '../../games/samplers/variables';
import type { Random } from '../../math/random';
import { repeatRow, type Rows } from '../../models/rows';
import { LIME_DEFAULTS } from '../../protocol/options/lime';
import { axesOf, type Axis, move, type Site, unitsOf } from './axes';
import { explainLocally, type LocalControl } from './local';
import {
  checkScores,
  checkWidth,
  emptySamples,
  type Neighbourhood,
  ownCodes,
  type Samples,
} from './neighbourhood';
import type { FitOptions, LocalEstimate } from './surrogate';

/** Each has mean 0 and variance 1. */
export const NOISES = {
  gaussian: (random: Random): number => random.normal(),
  laplace: (random: Random): number =>
    (random.next() < 0.5 ? 1 : -1) * Math.SQRT1_2 * Math.log(1 - random.next()),
  uniform: (random: Random): number => Math.sqrt(3) * (2 * random.next() - 1),
};

export type Noise = keyof typeof NOISES;

export interface NoiseOptions extends FitOptions {
  /** The standard deviation of the noise, in those of the column. */
  width?: number;
  /** Weighs samples by exp(-‖encode(sample) - encode(row)‖₁). With Gaussian noise this is ALIME. */
  encode?: (rows: Rows) => Rows;
}

/** Noise narrower than this would seldom reach the next whole number. */
const LEAST_WHOLE_NOISE = 0.5;

/** GLIME with continuous noise (Tan et al.). With Gaussian noise and no penalty, the slopes are SmoothGrad's. */
export async function noiseGlime(
  site: Site,
  noise: Noise,
  control: LocalControl,
  options: NoiseOptions = {},
): Promise<LocalEstimate> {
  return explainLocally(noiseNeighbourhood(site, noise, options), control, options);
}

/** The chance of swapping what has no slope. It moves a flag as far as the noise moves a number, within limits. */
function swapChance(width: number): number {
  return Math.min(0.5, Math.max(0.05, width ** 2 / 2));
}

function noiseNeighbourhood(
  site: Site,
  noise: Noise,
  { width = LIME_DEFAULTS.noiseWidth, encode }: NoiseOptions,
): Neighbourhood {
  checkWidth(width);
  const axes = axesOf(site);
  const [sample, chance] = [NOISES[noise], swapChance(width)];
  const widths = axes.map((axis) =>
    axis.unit === 'slope' && axis.limits ? Math.max(width, LEAST_WHOLE_NOISE / axis.scale) : width,
  );
  const offsetOf = (column: number, random: Random): number =>
    axes[column].unit === 'slope' ? widths[column] * sample(random) : Number(random.next() < chance);
  return mirrored(site, axes, offsetOf, encode && encodedWeights(site.row, encode));
}

/**
 * The limit of no noise, by central differences: one player moves at a time, a whole number by 1, and the
 * surrogate passes through the row's prediction.
 */
export async function gradient(
  site: Site,
  control: LocalControl,
  { width = LIME_DEFAULTS.gradientStep, ...options }: Omit<NoiseOptions, 'encode'> = {},
): Promise<LocalEstimate> {
  checkWidth(width);
  const axes = axesOf(site);
  const offsetOf = (column: number, random: Random, block: number): number => {
    const axis = axes[column];
    if (block % axes.length !== column) return 0;
    if (axis.unit === 'contrast') return 1;
    // Steps of many lengths disagree where the model is rough, which the standard errors then show.
    return axis.limits ? 1 / axis.scale : width * (0.5 + random.next());
  };
  return explainLocally({ ...mirrored(site, axes, offsetOf), anchor: site.prediction }, control, options);
}

/**
 * Pairs of samples with opposite offsets, which cancels curvature in the slopes. An offset other than 0
 * swaps a contrast, for the same cells in both.
 */
function mirrored(
  { domain, row, score }: Site,
  axes: Axis[],
  offsetOf: (column: number, random: Random, block: number) => number,
  logWeightsOf?: (rows: Rows) => Float64Array,
): Neighbourhood {
  const units = unitsOf(domain, axes);
  const own = ownCodes(units);
  const draw = async (blocks: number, random: Random, first: number): Promise<Samples> => {
    const { codes, logWeights } = emptySamples(2 * blocks, axes.length);
    const rows = repeatRow(row, 2 * blocks);
    for (let block = 0; block < blocks; block++) {
      for (let column = 0; column < axes.length; column++) {
        const axis = axes[column];
        const offset = offsetOf(column, random, first + block);
        const other =
          axis.unit === 'contrast' && offset !== 0 ? axis.others[random.below(axis.others.length)] : -1;
        for (let sample = 2 * block; sample < 2 * block + 2; sample++) {
          if (other >= 0) copySlots(axis.slots, domain.rows, other, rows, sample);
          else
            codes.cells[sample * axes.length + column] =
              axis.unit === 'slope' ? move(axis, sample % 2 ? -offset : offset, rows, sample) : own[column];
        }
      }
    }
    return {
      codes,
      logWeights: logWeightsOf?.(rows) ?? logWeights,
      scores: checkScores(await score(rows)),
    };
  };
  return { units, blocks: 'mirrored', draw };
}

function encodedWeights(row: Rows, encode: (rows: Rows) => Rows): (rows: Rows) => Float64Array {
  const { cells: own } = encode(row);
  return (rows) => {
    const { count, width, cells } = encode(rows);
    const logWeights = new Float64Array(count);
    cells.forEach((cell, at) => (logWeights[Math.floor(at / width)] -= Math.abs(cell - own[at % width])));
    return logWeights;
  };
}
