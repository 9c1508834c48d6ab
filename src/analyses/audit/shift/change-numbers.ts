import { quantile, sortPresent } from '../../../math/quantiles';
import { midRank } from '../../../math/ranks';
import { mean, range, varianceOf } from '../../../math/vectors';
import { chanceGap, criticalScore, largestGap, shareOf, shareScore, tally } from '../statistics';
import { figure, roughPercent } from '../wording';
import { type Change, type Comparison, present, redrawing } from './change';

const SENTINEL = /^-?9{2,}(\.9+)?$|^-[19]$|^-?Infinity$/;
const SENTINEL_REMEDY =
  'If it stands for a missing value, treat it as missing values were treated in training.';
/** Time, length, weight and the decimal prefixes. */
const USUAL_FACTORS = [7, 12, 24, 52, 60, 365, 3600, 1.609, 2.205, 2.54, 3.281, 3.6, 10, 100, 1e3, 1e4, 1e6];

export function goneMissing({ before, after, tests }: Comparison): Change | undefined {
  const [was, is] = [before, after].map((values) => shareOf(values, Number.isNaN));
  if (is - was < 0.03 || shareScore(is, after.length, was, before.length) < criticalScore(tests))
    return undefined;
  return {
    claim: `has gone missing in ${roughPercent(is)} of rows, against ${roughPercent(was)} in training`,
    remedy: 'Look for a failed join, a renamed source or a parsing error.',
    nature: is - was > 0.25 ? 'bug' : 'odd',
    ...redrawing(present(before), Number.isNaN),
  };
}

export function goneConstant({ field, before, after }: Comparison): Change | undefined {
  const [[value, count]] = tally(after);
  const was = shareOf(before, (own) => own === value);
  if (Number.isNaN(value) || count < Math.max(10, 0.99 * after.length) || was > 0.95 || was ** count > 1e-6)
    return undefined;
  const isLevel = new Set(before).size <= 12;
  return {
    claim: `has gone constant: it is ${field.spell(value)} in ${roughPercent(count / after.length)} of rows, against ${roughPercent(was)} in training`,
    remedy: `Look for a default that took the place of the real values${isLevel ? ', unless these rows are meant to be one group' : ''}.`,
    // Rows of one year or one site are a usual test set.
    nature: isLevel ? 'odd' : 'bug',
    repair: redrawing(before, () => true).repair,
  };
}

/** The same shape on another scale. Zeros are the same in most units, and may fill nearly all of a column. */
export function changedUnit({ before, after, tests }: Comparison): Change | undefined {
  for (const hasOffset of [false, true]) {
    const [old, now] = [before, after].map((values) =>
      sortPresent(values.filter((value) => hasOffset || value !== 0)),
    );
    if (!(largestGap(old, now) > Math.max(hasOffset ? 0.6 : 0.15, chanceGap(old, now, tests)))) continue;
    const [a, b] = [old, now].map((sorted) =>
      Float64Array.from(range(19), (step) => quantile(sorted, (step + 1) / 20)),
    );
    const sizes = [a, b].map((marks) =>
      hasOffset ? Math.sqrt(varianceOf(marks)) : mean(marks.map(Math.abs)),
    );
    const factor = rounded(sizes[1] / sizes[0]);
    const offset = hasOffset ? mean(b) - factor * mean(a) : 0;
    const misfit = (scale: number, shift: number): number =>
      mean(a.map((mark, at) => Math.abs((b[at] - shift) / scale - mark)));
    const leeway =
      (0.15 + 3 / Math.sqrt(Math.min(old.length, now.length))) * Math.sqrt(varianceOf(a)) + 1e-9 * sizes[0];
    const isFar = Math.abs(Math.log(factor)) > Math.log(1.4);
    if (!(misfit(factor, offset) <= Math.min(leeway, misfit(1, 0) / 3)) || (!hasOffset && !isFar)) continue;
    const scaled = factor > 1 ? `${figure(factor)} times` : `1/${figure(1 / factor)} of`;
    const moved = hasOffset ? `, ${offset > 0 ? 'plus' : 'less'} ${figure(Math.abs(offset))}` : '';
    return {
      claim: `seems to have changed its unit: its values are about ${hasOffset && !isFar ? '' : `${scaled} `}those in training${moved}`,
      remedy: 'Convert it to the unit, or apply the scaling, that was used in training.',
      nature: Math.abs(Math.log(factor)) > Math.log(4) ? 'bug' : 'odd',
      isReversible: true,
      repair: (value) => (value - offset) / factor,
    };
  }
  return undefined;
}

function rounded(factor: number): number {
  const gap = (usual: number): number => Math.abs(Math.log(usual / factor));
  const [nearest] = USUAL_FACTORS.flatMap((usual) => [usual, 1 / usual]).sort((a, b) => gap(a) - gap(b));
  return gap(nearest) < 0.07 ? nearest : factor;
}

/** One value that is suddenly common. */
export function newSentinel({ before, after, tests }: Comparison): Change | undefined {
  const old = sortPresent(before);
  const [least, most] = [old[0], old[old.length - 1]];
  const counts = tally(before);
  for (const [value, count] of [...tally(present(after))].slice(0, 100)) {
    const [was, is] = [(counts.get(value) ?? 0) / before.length, count / after.length];
    const isFar = value < least - (most - least) / 2 || value > most + (most - least) / 2;
    const isClear = shareScore(is, after.length, was, before.length) > criticalScore(tests * counts.size);
    const isOutside = value < least || value > most;
    const isAlien =
      isOutside &&
      (SENTINEL.test(String(value)) ? isClear || (isFar && count >= 3) : isClear && (isFar || value === 0));
    const isSpike = counts.size > 12 && is - was > 0.08 && is > 5 * was && isClear;
    if (!isAlien && !isSpike) continue;
    if (shareOf(after, (own) => own !== value && (own < least || own > most)) > Math.max(0.02, is))
      return undefined;
    return {
      claim: `holds ${value} in ${roughPercent(is)} of rows, against ${roughPercent(was)} in training, where it ran from ${figure(least)} to ${figure(most)}. That looks like a sentinel`,
      remedy: SENTINEL_REMEDY,
      nature: isAlien ? 'bug' : 'odd',
      ...redrawing(old, (own) => own === value),
    };
  }
  return undefined;
}

/** Without training data: a well-known sentinel that lies far from the column's other values. */
export function loneSentinel(values: Float64Array): Change | undefined {
  const sorted = sortPresent(values);
  for (const value of [sorted[0], sorted[sorted.length - 1]]) {
    const usual = sorted.filter((own) => own !== value);
    const [least, most] = [usual[0], usual[usual.length - 1]];
    const isFar = Math.max(least - value, value - most) > 2 * (most - least) || (value < -9 && least >= 0);
    if (!SENTINEL.test(String(value)) || !isFar || most === least || sorted.length - usual.length < 3)
      continue;
    return {
      claim: `holds ${value} in ${roughPercent((sorted.length - usual.length) / values.length)} of rows, and otherwise runs from ${figure(least)} to ${figure(most)}. That looks like a sentinel`,
      remedy: SENTINEL_REMEDY,
      // The model may have been trained with it.
      nature: 'drift',
      ...redrawing(usual, (own) => own === value),
    };
  }
  return undefined;
}

export function outOfRange({ before, after, tests }: Comparison): Change | undefined {
  const old = sortPresent(before);
  const [low, high] = [quantile(old, 0.005), quantile(old, 0.995)];
  const isOutside = (value: number): boolean => value < 2 * low - high || value > 2 * high - low;
  const [was, is] = [before, after].map((values) => shareOf(values, isOutside));
  if (is - was < 0.02 || shareScore(is, after.length, was, before.length) < criticalScore(tests))
    return undefined;
  const isWild = (value: number): boolean => Math.abs(value - (low + high) / 2) > 10 * (high - low);
  return {
    claim: `lies far outside its range in training, ${figure(low)} to ${figure(high)}, in ${roughPercent(is)} of rows`,
    remedy: 'Check whether those rows come from a source with another unit.',
    nature: high > low && shareOf(after, isWild) - was > 0.02 ? 'bug' : 'odd',
    ...redrawing(old, isOutside),
  };
}

export function movedNumbers({ before, after, tests }: Comparison): Change | undefined {
  const [old, now] = [sortPresent(before), sortPresent(after)];
  if (!(largestGap(old, now) > Math.max(0.1, chanceGap(old, now, tests)))) return undefined;
  const span = (sorted: Float64Array): string =>
    `${figure(quantile(sorted, 0.1))} to ${figure(quantile(sorted, 0.9))}`;
  return {
    claim: `has moved: most values run from ${span(now)}, against ${span(old)} in training`,
    remedy: 'Check that it is computed as in training. If the world has changed, train again on recent rows.',
    nature: 'drift',
    isReversible: true,
    repair: (value) =>
      Number.isNaN(value) ? value : old[Math.floor(((midRank(now, value) - 0.5) / now.length) * old.length)],
  };
}
