import { normalQuantile } from '../../math/distributions';
import { InputError } from '../../protocol/errors';
import type { Control } from '../estimate';
import { type Entry, lassoPath } from './lasso-path';
import { type Products, productsOf, relativeWeights, residualsOf, writeOffsets } from './least-squares';
import { checkBudget } from './local';
import {
  blockSize,
  divide,
  gather,
  mostBlocks,
  type Neighbourhood,
  type Samples,
  variedPlayers,
} from './neighbourhood';
import { fitSurrogate, type LocalEstimate } from './surrogate';

export interface StableOptions {
  /** How many ranks to certify. */
  top: number;
  /** The most chance of certifying a wrong order. */
  alpha: number;
  /** Test each entry against every player still out, or as the paper does, against the next best alone. */
  against?: 'all' | 'next';
  /** A lead this much too short still passes. It is in the unit of the output, and weakens the guarantee. */
  slack?: number;
  /** The samples of the first attempt, and the most of any. */
  firstSamples?: number;
  mostSamples?: number;
}

/** The values are refitted on the players of `order`, and zero for the rest. `evaluations` counts all attempts. */
export interface StableEstimate extends LocalEstimate {
  /** Players in order of entry to the lasso path. Fewer than asked for if those already fit exactly. */
  order: number[];
  /** How many leading ranks of `order` are certified. */
  certified: number;
  /** The first two players that could not be told apart. */
  unresolved?: [number, number];
  /** The samples of the last attempt, on which all of this rests. */
  samples: number;
  attempts: number;
}

export interface StableControl extends Pick<Control, 'budget' | 'random' | 'checkpoint'> {
  report?: (estimate: StableEstimate) => void;
}

/** Every attempt is one more chance to pass by luck, so none is barely larger than the last. */
const GROWTH = { least: 1.5, most: 4 };

/** The statistic that each entry must reach: the one-sided normal quantile at level alpha / 2K. */
export function entryThreshold(top: number, alpha: number): number {
  return -normalQuantile(alpha / (2 * top));
}

/** Stable LIME (Goldwasser and Hooker, after Zhou et al.): draws afresh until each entry to the path passes its test. */
export async function stableLime(
  neighbourhood: Neighbourhood,
  control: StableControl,
  options: StableOptions,
): Promise<StableEstimate> {
  const { firstSamples = 1000, mostSamples = 200_000 } = options;
  checkOptions(options);
  checkBudget(neighbourhood, Math.min(control.budget, mostSamples));
  const size = blockSize(neighbourhood);
  const cap = mostBlocks(neighbourhood, mostSamples);
  let left = Math.floor(control.budget / size);
  let wanted = Math.max(Math.ceil(firstSamples / size), 2 * neighbourhood.units.length + 2);
  for (let attempts = 1, evaluations = 0; ; attempts++) {
    // An attempt that leaves too little for a larger one may as well take it all.
    const blocks = Math.min(cap, (1 + GROWTH.least) * wanted > left ? left : wanted);
    const samples = await gather(neighbourhood, blocks, control);
    const { shortfall, ...found } = await attempt(neighbourhood, samples, options, control.checkpoint);
    left -= blocks;
    evaluations += blocks * size;
    const estimate = { ...found, evaluations, attempts };
    if (shortfall === undefined || blocks === cap || left <= blocks) return estimate;
    control.report?.(estimate);
    wanted = Math.ceil(blocks * Math.min(GROWTH.most, Math.max(GROWTH.least, shortfall)));
  }
}

function checkOptions({ top, alpha, slack = 0 }: StableOptions): void {
  if (!(Number.isInteger(top) && top >= 1))
    throw new InputError(`The number of ranks to certify is ${top}. Give a whole number of 1 or more.`);
  if (!(alpha > 0 && alpha < 1))
    throw new InputError(`Alpha is ${alpha}. Give a number between 0 and 1, such as 0.2.`);
  if (!(slack >= 0)) throw new InputError(`The slack is ${slack}. Give a number of 0 or more.`);
}

/** `shortfall` is set if more samples may help, and says how many times more. */
async function attempt(
  neighbourhood: Neighbourhood,
  samples: Samples,
  options: StableOptions,
  checkpoint: () => Promise<void>,
): Promise<Omit<StableEstimate, 'attempts'> & { shortfall?: number }> {
  const players = variedPlayers(neighbourhood.units);
  const top = Math.max(1, Math.min(options.top, players.length));
  const threshold = entryThreshold(top, options.alpha);
  const { weights } = relativeWeights(samples.logWeights);
  const products = await productsOf(samples.codes, samples.scores, weights, checkpoint);
  const { order, entries } = await lassoPath(products, top, checkpoint);
  const refit = await fitSurrogate(neighbourhood, samples, {}, checkpoint, order);
  const result = { ...refit, order: order.map((column) => players[column]), samples: samples.scores.length };
  if (refit.collapsed) return { ...result, certified: 0, shortfall: Infinity };

  for (const [step, entry] of entries.entries()) {
    const { rival, statistic } = closestRival(neighbourhood, samples, weights, products, entry, options);
    await checkpoint();
    if (statistic >= threshold) continue;
    const later = entries.slice(step).map(({ column }) => column);
    const firstUnsure = order.findIndex((column) => later.includes(column));
    return {
      ...result,
      certified: Math.max(0, firstUnsure),
      unresolved: [players[entry.column], players[rival]],
      shortfall: (threshold / statistic) ** 2,
    };
  }
  return { ...result, certified: order.length };
}

/** The rival that an entry leads by the fewest standard deviations of the difference from a rerun. */
function closestRival(
  neighbourhood: Neighbourhood,
  { codes, scores }: Samples,
  weights: Float64Array,
  products: Products,
  { column, coefficients, correlations, rivals }: Entry,
  { against = 'all', slack = 0 }: StableOptions,
): { rival: number; statistic: number } {
  const { size, blocks, groups } = divide(neighbourhood, codes.count);
  const signs = correlations.map((correlation) => (correlation < 0 ? -1 : 1));
  const residuals = residualsOf(codes, scores, products, coefficients);
  const [offsets, leads, squares] = [0, 0, 0].map(() => new Float64Array(codes.width));
  for (let group = 0; group < groups; group++) {
    leads.fill(0);
    for (let block = group; block < blocks; block += groups) {
      for (let sample = block * size; sample < (block + 1) * size; sample++) {
        writeOffsets(codes, sample, products.centre, offsets);
        const weighted = weights[sample] * residuals[sample];
        const ahead = signs[column] * offsets[column];
        for (let other = 0; other < leads.length; other++)
          leads[other] += weighted * (ahead - signs[other] * offsets[other]);
      }
    }
    for (let other = 0; other < leads.length; other++) squares[other] += leads[other] * leads[other];
  }

  const byStrength = rivals.toSorted((a, b) => Math.abs(correlations[b]) - Math.abs(correlations[a]));
  let closest = { rival: column, statistic: Infinity };
  for (const rival of against === 'all' ? byStrength : byStrength.slice(0, 1)) {
    const lead = Math.abs(correlations[column]) - Math.abs(correlations[rival]);
    const variance = (Math.max(0, squares[rival] - lead ** 2 / groups) * groups) / (groups - 1);
    // No lead and no variance is a tie.
    const statistic = Math.max(0, (lead + slack * codes.count) / Math.sqrt(2 * variance)) || 0;
    if (statistic < closest.statistic) closest = { rival, statistic };
  }
  return closest;
}
