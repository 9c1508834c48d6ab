import { chiSquaredTail } from '../../math/distributions';
import { quantile } from '../../math/quantiles';
import { midRank } from '../../math/ranks';
import { mean, range, sum } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { countOf } from '../../protocol/words';
import { tiedGroups } from './outcome';

/** The rows at one level of the mediator. */
export interface Level {
  /** The mediator's least and greatest value here, which are one for a category. */
  from: number;
  to: number;
  rows: number[];
  /** Of the cause's values: the least, the three quartiles and the greatest. */
  quartiles: number[];
  mean: number;
}

export interface KruskalWallis {
  statistic: number;
  freedom: number;
  pValue: number;
}

export interface Mediation extends KruskalWallis {
  levels: Level[];
  /** Rows whose mediator is missing, and which are in no level. */
  rowsLeftOut: number;
}

/**
 * A cause's values by level of a mediator, one of each for each row. Numbers with more than `bins` distinct
 * values are cut at their quantiles, and equal numbers stay together.
 */
export function mediationSummary(
  values: ArrayLike<number>,
  mediator: ArrayLike<number>,
  { categorical, bins = 4 }: { categorical: boolean; bins?: number },
): Mediation {
  if (mediator.length !== values.length || !Array.from(values).every(Number.isFinite)) {
    throw new InputError(
      `Give one finite value for each of the mediator's ${countOf(mediator.length, 'row')}.`,
    );
  }
  if (!Number.isInteger(bins) || bins < 2)
    throw new InputError(`Cut the mediator into 2 or more bins, not ${bins}.`);
  const known = range(values.length).filter((row) => !Number.isNaN(mediator[row]));
  const distinct = tiedGroups(known.map((row) => mediator[row])).map((group) => group.map((at) => known[at]));
  if (distinct.length < 2) {
    throw new InputError(
      'The mediator does not vary over the explained rows. Explain more rows, or choose another.',
    );
  }

  const groups = categorical || distinct.length <= bins ? distinct : quantileBins(distinct, bins);
  const samples = groups.map((rows) => Float64Array.from(rows, (row) => values[row]).sort());
  const levels = groups.map((rows, level) => ({
    from: mediator[rows[0]],
    to: mediator[rows[rows.length - 1]],
    rows,
    quartiles: range(5).map((quarter) => quantile(samples[level], quarter / 4)),
    mean: mean(samples[level]),
  }));
  return { ...kruskalWallis(samples), levels, rowsLeftOut: values.length - known.length };
}

/** Each group of ties goes to the bin of its middle rank, so even a value that fills most rows leaves two bins. */
function quantileBins(groups: number[][], bins: number): number[][] {
  const count = sum(groups.map(({ length }) => length));
  const binned = range(bins).map((): number[][] => []);
  let before = 0;
  for (const group of groups) {
    binned[Math.floor((bins * (before + group.length / 2)) / count)].push(group);
    before += group.length;
  }
  return binned.filter(({ length }) => length > 0).map((bin) => bin.flat());
}

/** The share of the ranks' variance that lies between samples. In this form, ties need no separate correction. */
function kruskalWallis(samples: ArrayLike<number>[]): KruskalWallis {
  const pooled = samples.flatMap((sample) => Array.from(sample));
  const sorted = Float64Array.from(pooled).sort();
  const ranks = Float64Array.from(pooled, (value) => midRank(sorted, value) - (pooled.length + 1) / 2);
  let start = 0;
  const between = sum(
    samples.map(({ length }) => sum(ranks.subarray(start, (start += length))) ** 2 / length),
  );
  const total = sum(ranks.map((rank) => rank ** 2));
  const statistic = total > 0 ? ((pooled.length - 1) * between) / total : 0;
  const freedom = samples.length - 1;
  return { statistic, freedom, pValue: chiSquaredTail(statistic, freedom) };
}
