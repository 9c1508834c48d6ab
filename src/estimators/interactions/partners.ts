import { countBelow } from '../../math/ranks';
import { indexOfLargest, mean, range, sum } from '../../math/vectors';
import type { Subsets } from './subsets';

/** The player that another interacts with most. */
export interface Partner {
  player: number;
  /** A mean absolute interaction, or the share of the attribution's scatter that the partner explains. */
  strength: number;
}

/** A player's value in each row. NaN is missing. */
export interface PlayerValues {
  values: ArrayLike<number>;
  /** Set if the values are codes, whose order means nothing. */
  isCategory: boolean;
}

/** A scatter below this share of the attributions' size is rounding. */
const ROUNDING = 1e-5;
/** A slice has about this many rows, to show how they differ among the levels of another player. */
const SLICE_ROWS = 24;
const MOST_SLICES = 40;
const LEVELS = { numbers: 4, categories: 8 };
/** How many standard deviations above chance a partner must explain. */
const CLEARANCE = 4;

/** By mean absolute pair value. `values` has a run of `subsets.count` for each row. */
export function partnersFromPairs(values: Float64Array, subsets: Subsets): (Partner | undefined)[] {
  const rowCount = values.length / subsets.count;
  const strengths = new Float64Array(subsets.count);
  for (let at = 0; at < values.length; at++) strengths[at % subsets.count] += Math.abs(values[at]) / rowCount;
  const players = range(subsets.playerCount);
  return players.map((player) => {
    const shared = players.map((other) =>
      other === player ? 0 : strengths[subsets.placeOf(other < player ? [other, player] : [player, other])],
    );
    return strongest(shared, ROUNDING * strengths[player]);
  });
}

function strongest(strengths: number[], floor: number): Partner | undefined {
  const player = indexOfLargest(strengths);
  return strengths[player] > floor ? { player, strength: strengths[player] } : undefined;
}

/**
 * Without interactions, a player's attribution depends on its own value alone. So the rows are cut into
 * slices of like value, and the partner is the player whose levels best explain what still varies in them.
 * Returns a function that finds one player's partner from its attribution in each row.
 */
export function partnerFinder(
  players: PlayerValues[],
): (player: number, attributions: ArrayLike<number>) => Partner | undefined {
  const levels = players.map((player) => cut(player, player.isCategory ? LEVELS.categories : LEVELS.numbers));
  return (player, attributions) => {
    const { values, isCategory } = players[player];
    const sliceCount = isCategory ? Infinity : Math.min(MOST_SLICES, Math.ceil(values.length / SLICE_ROWS));
    const slices: number[][] = [];
    cut(players[player], sliceCount).forEach((slice, row) => (slices[slice] ??= []).push(row));
    const scatters = slices
      .filter((rows) => rows.length > 2)
      .map((rows) => ({ rows, residuals: detrend(rows, values, attributions) }));
    const squares = scatters.map(({ residuals }) => sum(residuals.map((residual) => residual ** 2)));
    const total = sum(squares);
    if (total <= ROUNDING ** 2 * sum(Array.from(attributions, (value) => value ** 2))) return undefined;

    const strengths = levels.map((levelOf, other) => {
      let surplus = 0;
      let variance = 0;
      scatters.forEach(({ rows, residuals }, slice) => {
        const { explained, freedom } = betweenLevels(rows, residuals, levelOf);
        const byChance = squares[slice] / (rows.length - 1);
        surplus += explained - freedom * byChance;
        variance += 2 * freedom * byChance ** 2 * (1 - freedom / (rows.length - 1));
      });
      return other !== player && surplus > CLEARANCE * Math.sqrt(variance) ? surplus / total : 0;
    });
    return strongest(strengths, ROUNDING);
  };
}

/** A level for each row: 0 if missing, then quantiles, or the commonest categories with the rest as one. */
function cut({ values, isCategory }: PlayerValues, most: number): Int32Array {
  const sorted = Float64Array.from(values)
    .filter((value) => !Number.isNaN(value))
    .sort();
  const countOf = (value: number): number => countBelow(sorted, value, true) - countBelow(sorted, value);
  const distinct = [...new Set(sorted)];
  if (isCategory || distinct.length <= most) {
    const ranks = new Map(
      distinct.sort((a, b) => countOf(b) - countOf(a)).map((value, rank) => [value, rank]),
    );
    return Int32Array.from(values, (value) => Math.min(most, (ranks.get(value) ?? -1) + 1));
  }
  // By the middle of each run of ties, so that a value which most rows have stands apart from its neighbours.
  const middle = (value: number): number => (countBelow(sorted, value) + countOf(value) / 2) / sorted.length;
  return Int32Array.from(values, (value) => (Number.isNaN(value) ? 0 : 1 + Math.floor(most * middle(value))));
}

/** The attributions less their line in the player's value, which a correlated player would be credited with. */
function detrend(rows: number[], values: ArrayLike<number>, attributions: ArrayLike<number>): number[] {
  const [across, up] = [values, attributions].map((all) => {
    const middle = mean(rows.map((row) => all[row]));
    return rows.map((row) => all[row] - middle || 0);
  });
  const slope = sum(across.map((value, at) => value * up[at])) / sum(across.map((value) => value ** 2)) || 0;
  return up.map((value, at) => value - (slope && slope * across[at]));
}

function betweenLevels(
  rows: number[],
  residuals: number[],
  levelOf: Int32Array,
): { explained: number; freedom: number } {
  const counts = new Int32Array(LEVELS.categories + 1);
  const sums = new Float64Array(counts.length);
  rows.forEach((row, at) => {
    counts[levelOf[row]]++;
    sums[levelOf[row]] += residuals[at];
  });
  return {
    explained: sum(sums.map((total, level) => total ** 2 / (counts[level] || 1))),
    freedom: counts.filter(Boolean).length - 1,
  };
}
