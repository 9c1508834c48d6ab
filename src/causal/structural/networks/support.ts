import { softplus } from '../../../math/logistic';
import { deviationOf, indexOfLargest, mean } from '../../../math/vectors';

/** Maps the values that a number can take onto the whole line, standardised, where its density is learned. */
export interface Support {
  toLine(value: number): number;
  fromLine(point: number): number;
  /** The logarithm of the slope of `toLine`. */
  logSlope(value: number): number;
  /** The usual gap between values. Training spreads each over so much, or a density would peak on them all. */
  grain: number;
}

type Bend = Omit<Support, 'grain'>;

const STRAIGHT: Bend = { toLine: (value) => value, fromLine: (point) => point, logSlope: () => 0 };

/** Keeps a value on or beyond a bound from going to infinity. */
export const LEAST_SHARE = 1e-6;

/** In standard deviations. The last makes the inverse softplus a logarithm, which suits a long tail. */
const UNITS = [0.5, 4, 32];

export function extentOf(values: Float64Array): { least: number; most: number; grain: number } {
  const distinct = Float64Array.from(new Set(values)).sort();
  const gaps = distinct
    .slice(1)
    .map((value, at) => value - distinct[at])
    .sort();
  return { least: distinct[0], most: distinct[distinct.length - 1], grain: gaps[gaps.length >> 1] };
}

/** A logit for values between 0 and 1, and an inverse softplus for other values that are never negative. */
export function supportOf(values: Float64Array): Support {
  const { least, most, grain } = extentOf(values);
  const [low, high] = [Math.min(0, least - grain), Math.max(1, most + grain)];
  const bends =
    least < 0
      ? [STRAIGHT]
      : most <= 1
        ? [logit(low, high)]
        : UNITS.map((unit) => inverseSoftplus(low, unit * deviationOf(values)));
  const bend = bends[indexOfLargest(bends.map((candidate) => normalityOf(candidate, values)))];

  const points = values.map((value) => bend.toLine(value));
  const [centre, spread] = [mean(points), deviationOf(points)];
  return {
    toLine: (value) => (bend.toLine(value) - centre) / spread,
    // A network's scale can grow without bound at inputs that it never saw.
    fromLine: (point) =>
      Math.min(Math.max(bend.fromLine(centre + point * spread), 2 * least - most), 2 * most - least),
    logSlope: (value) => bend.logSlope(value) - Math.log(spread),
    grain,
  };
}

function logit(low: number, high: number): Bend {
  const shareOf = (value: number): number =>
    Math.min(Math.max((value - low) / (high - low), LEAST_SHARE), 1 - LEAST_SHARE);
  return {
    toLine: (value) => Math.log(shareOf(value) / (1 - shareOf(value))),
    fromLine: (point) => low + (high - low) / (1 + Math.exp(-point)),
    logSlope: (value) => -Math.log(shareOf(value) * (1 - shareOf(value)) * (high - low)),
  };
}

/** log(exp(x) - 1), which is a logarithm near the bound and straight from a few units on. */
function inverseSoftplus(low: number, unit: number): Bend {
  const unitsOf = (value: number): number => Math.max((value - low) / unit, LEAST_SHARE);
  const shortfall = (value: number): number => Math.log(-Math.expm1(-unitsOf(value)));
  return {
    toLine: (value) => unitsOf(value) + shortfall(value),
    fromLine: (point) => low + unit * softplus(point),
    logSlope: (value) => -shortfall(value) - Math.log(unit),
  };
}

/** The mean log-likelihood, up to a constant, of values that are normal once bent. */
function normalityOf(bend: Bend, values: Float64Array): number {
  return (
    mean(values.map((value) => bend.logSlope(value))) -
    Math.log(deviationOf(values.map((value) => bend.toLine(value))))
  );
}
