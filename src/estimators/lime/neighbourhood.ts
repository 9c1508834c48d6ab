import type { Random } from '../../math/random';
import { emptyRows, type Rows } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import type { ValueUnit } from '../../protocol/results/local-fit';

/** Slopes are for one standard deviation here. */
export type Unit = Exclude<ValueUnit, 'gradient'>;

export interface Samples {
  /** What the surrogate sees: a column for each player that is not fixed. */
  codes: Rows;
  /** Logarithms, because LIME's weights fall below the smallest double. */
  logWeights: Float64Array;
  scores: Float64Array;
}

/** The sampler and the weights of a local explanation. */
export interface Neighbourhood {
  units: Unit[];
  /** Samples come in independent blocks: singly, as mirror images, or as one coalition in two parts. */
  blocks: 'single' | 'mirrored' | 'twins';
  /** Set if blocks this far apart share their parts, and so are not independent. */
  period?: number;
  /** Set if the surrogate must give this score at the row. */
  anchor?: number;
  /** A gap between scores that is known without sampling. */
  span?: number;
  /** Draws and scores `count` blocks, of which the first has the number `first`. */
  draw(count: number, random: Random, first: number): Promise<Samples>;
}

/** Every sample is kept for the standard errors, so memory limits them as well as the budget. */
export const MOST_CODES = 2 ** 25;
const BLOCKS_AT_ONCE = 512;

export const blockSize = ({ blocks }: Pick<Neighbourhood, 'blocks'>): number => (blocks === 'single' ? 1 : 2);

/** How `count` samples divide. Groups are independent, and group `g` holds every `groups`-th block from `g`. */
export function divide(
  layout: Pick<Neighbourhood, 'blocks' | 'period'>,
  count: number,
): { size: number; blocks: number; groups: number } {
  const size = blockSize(layout);
  return { size, blocks: count / size, groups: Math.min(count / size, layout.period ?? Infinity) };
}

/** The player of each column of codes. */
export function variedPlayers(units: Unit[]): number[] {
  return units.flatMap((unit, player) => (unit === 'fixed' ? [] : [player]));
}

/** The codes of the explained row: no offset for a slope, and otherwise a set flag. */
export function ownCodes(units: Unit[]): Float64Array {
  return Float64Array.from(variedPlayers(units), (player) => Number(units[player] !== 'slope'));
}

export function mostBlocks(neighbourhood: Neighbourhood, budget: number): number {
  const width = Math.max(4, variedPlayers(neighbourhood.units).length);
  return Math.floor(Math.min(budget, MOST_CODES / width) / blockSize(neighbourhood));
}

export function emptySamples(count: number, width: number): Samples {
  return {
    codes: emptyRows(count, width),
    logWeights: new Float64Array(count),
    scores: new Float64Array(count),
  };
}

/** Draws until there are `blocks` blocks, counting those of `earlier`. */
export async function gather(
  neighbourhood: Neighbourhood,
  blocks: number,
  { random, checkpoint }: { random: Random; checkpoint: () => Promise<void> },
  earlier?: Samples,
): Promise<Samples> {
  const size = blockSize(neighbourhood);
  const samples = emptySamples(blocks * size, variedPlayers(neighbourhood.units).length);
  let count = 0;
  const append = ({ codes, logWeights, scores }: Samples): void => {
    samples.codes.cells.set(codes.cells, count * codes.width);
    samples.logWeights.set(logWeights, count);
    samples.scores.set(scores, count);
    count += codes.count;
  };
  if (earlier) append(earlier);
  while (count < blocks * size) {
    append(await neighbourhood.draw(Math.min(BLOCKS_AT_ONCE, blocks - count / size), random, count / size));
    await checkpoint();
  }
  return samples;
}

export function checkScores(scores: Float64Array): Float64Array {
  const odd = scores.find((score) => !Number.isFinite(score));
  if (odd === undefined) return scores;
  throw new InputError(
    `The model gives ${odd} near the row. Use a smaller width, or a method that only mixes values it has seen.`,
  );
}

export function checkWidth(width: number, most = Number.MAX_VALUE): void {
  if (!(width > 0 && width <= most))
    throw new InputError(`The width is ${width}. Give a number above 0, such as 1.`);
}
