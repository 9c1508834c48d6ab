import { concat, slice } from '../../../learn/network/operations';
import type { Tensor } from '../../../learn/network/tensor';
import { betaCdf, betaQuantile } from '../../../math/distributions';
import { deviationOf, mean } from '../../../math/vectors';
import { extentOf, LEAST_SHARE, type Support } from './support';

/** The densities that Parafita et al.'s DCN gives to numbers with a bound, in place of a normal one. */
export interface BoundedDensity {
  name: 'exponential' | 'beta';
  /** Only shifts and scales, so that the points lie above 0, or between 0 and 1. */
  support: Support;
  /** From a network's two outputs for each row. Outputs of 0 give the density that fits the whole column. */
  parameters(outputs: Tensor): Tensor;
  logDensity(points: Tensor, parameters: Tensor): Tensor;
  cdf(point: number, parameters: Float64Array): number;
  quantile(probability: number, parameters: Float64Array): number;
}

/** Any mixture of exponentials has a deviation of at least its mean, so a column far below that is not tried. */
const LEAST_VARIATION = 0.75;
/** Of a logarithm or log-odds. It keeps inputs that were never seen from overflowing 32 bits. */
const REACH = 12;
/** A larger a + b would leave the logarithm of the beta function to rounding. */
const MOST_LOG_CONCENTRATION = 9;

/** Beta for values between 0 and 1, and exponential for others that are never negative. */
export function boundedDensityOf(values: Float64Array): BoundedDensity | undefined {
  const { least, most, grain } = extentOf(values);
  if (least < 0) return undefined;
  const low = Math.min(0, least - grain / 2);
  const unit = (most <= 1 ? Math.max(1, most + grain / 2) : mean(values)) - low;
  const top = most <= 1 ? 1 - LEAST_SHARE : Infinity;
  const support: Support = {
    toLine: (value) => Math.min(Math.max((value - low) / unit, LEAST_SHARE), top),
    fromLine: (point) => Math.min(low + point * unit, 2 * most - least),
    logSlope: () => -Math.log(unit),
    grain,
  };
  const points = values.map((value) => support.toLine(value));
  if (most <= 1) return beta(support, mean(points), deviationOf(points));
  return deviationOf(points) < LEAST_VARIATION ? undefined : exponential(support);
}

/** Its one parameter is the mean. */
function exponential(support: Support): BoundedDensity {
  return {
    name: 'exponential',
    support,
    parameters: (outputs) => slice(outputs, 0, 1).clip(-REACH, REACH).exp(),
    logDensity: (points, means) => points.div(means).add(means.log()).neg(),
    cdf: (point, [scale]) => -Math.expm1(-point / scale),
    quantile: (probability, [scale]) => -scale * Math.log1p(-probability),
  };
}

/** The network gives the log-odds of the mean and the logarithm of a + b. */
function beta(support: Support, centre: number, spread: number): BoundedDensity {
  const concentration = Math.max((centre * (1 - centre)) / spread ** 2 - 1, 0.1);
  return {
    name: 'beta',
    support,
    parameters(outputs) {
      const logOdds = slice(outputs, 0, 1)
        .add(Math.log(centre / (1 - centre)))
        .clip(-REACH, REACH);
      const total = slice(outputs, 1, 2).add(Math.log(concentration)).clip(-3, MOST_LOG_CONCENTRATION).exp();
      return concat([logOdds.neg(), logOdds]).softplus().neg().exp().mul(total);
    },
    logDensity(points, shapes) {
      const logs = concat([points, points.neg().add(1)]).log();
      const terms = shapes.sub(1).mul(logs).sub(logGamma(shapes));
      return terms.sum(-1, true).add(logGamma(shapes.sum(-1, true)));
    },
    cdf: (point, [a, b]) => betaCdf(point, a, b),
    quantile: (probability, [a, b]) => betaQuantile(probability, a, b),
  };
}

/** ONNX has no such operator. Stirling's series, taken three steps up, is within 4e-6. */
function logGamma(values: Tensor): Tensor {
  const shifted = values.add(3);
  const logs = shifted.log();
  const inverse = logs.neg().exp();
  const series = inverse.mul(
    inverse
      .square()
      .div(-360)
      .add(1 / 12),
  );
  const steps = values.mul(values.add(1)).mul(values.add(2)).log();
  return shifted
    .sub(0.5)
    .mul(logs)
    .sub(shifted)
    .add(series)
    .sub(steps)
    .add(Math.log(2 * Math.PI) / 2);
}
