import { pickColumns } from '../../learn/columns';
import { dot, largestMagnitude, range, sum } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import type { Estimate } from '../estimate';
import { type Diagnosis, diagnose } from './collapse';
import { jackknife, type Regression } from './jackknife';
import { lassoPath } from './lasso-path';
import { multiply, productsOf, relativeWeights, residualsOf, solve } from './least-squares';
import { type Neighbourhood, ownCodes, type Samples, type Unit, variedPlayers } from './neighbourhood';

/** The loss and the penalty of the surrogate. */
export interface FitOptions {
  /** Ridge, on the sum of weighted losses. The intercept is free of it. */
  penalty?: number;
  /** Huber's loss keeps a few far-off scores from steering the fit. */
  loss?: 'squared' | 'huber';
  /** Fit only this many players, the first on the lasso path. The others get zero. */
  keep?: number;
}

/** A linear stand-in for the model near one row. */
export interface LocalEstimate extends Estimate, Diagnosis {
  units: Unit[];
  /** The surrogate where all codes are zero. */
  intercept: number;
  /** The surrogate at the row. */
  localPrediction: number;
  /** Weighted R² on samples left out of the fit, from 0 to 1. */
  localFit: number;
}

/** What a fit needs to know of the neighbourhood. `exact` samples are all there are, weighted by their chances. */
export type Layout = Omit<Neighbourhood, 'draw'> & { exact?: boolean };

/** In median absolute residuals: 95% as efficient as least squares when the residuals are normal. */
const HUBER_THRESHOLD = 1.345 / 0.6745;
const HUBER_ROUNDS = 12;

export function checkFitOptions({ penalty = 0, keep = 1 }: FitOptions): void {
  if (!(penalty >= 0 && penalty < Infinity))
    throw new InputError(`The penalty is ${penalty}. Give a number of 0 or more.`);
  if (!(Number.isInteger(keep) && keep >= 1))
    throw new InputError(`The number of features to keep is ${keep}. Give a whole number of 1 or more.`);
}

export async function fitSurrogate(
  layout: Layout,
  samples: Samples,
  options: FitOptions,
  checkpoint: () => Promise<void>,
  chosen?: number[],
): Promise<LocalEstimate> {
  const { units, anchor, exact = false } = layout;
  const { scores } = samples;
  const { weights, logScale } = relativeWeights(samples.logWeights);
  const columns = chosen ?? (await chooseColumns(samples, weights, options, checkpoint));
  const codes = columns ? pickColumns(samples.codes, columns) : samples.codes;
  const players = variedPlayers(units);
  const allOwn = ownCodes(units);
  const fitted = columns ?? range(codes.width);
  const own = Float64Array.from(fitted, (column) => allOwn[column]);

  const penalty = options.penalty ? Math.min(1e150, options.penalty * Math.exp(-logScale)) : 0;
  const through = anchor === undefined ? undefined : { codes: own, score: anchor };
  const regress = async (used: Float64Array): Promise<Regression> => {
    const products = await productsOf(codes, scores, used, checkpoint, through);
    const solution = solve(products, penalty);
    const residuals = residualsOf(codes, scores, products, solution.coefficients);
    return { ...products, ...solution, codes, weights: used, residuals };
  };
  const plain = await regress(weights);
  const { regression, widening } =
    options.loss === 'huber' ? await huber(plain, regress) : { regression: plain, widening: 1 };
  const left = exact ? undefined : await jackknife(regression, layout, checkpoint);

  const values = new Float64Array(units.length);
  const standardErrors = new Float64Array(units.length);
  const span = Math.max(layout.span ?? 0, largestMagnitude(scores.map((score) => score - scores[0])));
  const biases = penaltyBiases(regression, span);
  fitted.forEach((column, place) => {
    values[players[column]] = regression.coefficients[place];
    if (left)
      standardErrors[players[column]] = Math.hypot(widening * left.standardErrors[place], biases[place]);
  });
  const intercept = regression.centreScore - dot(regression.centre, regression.coefficients);
  const offsets = scores.map((score) => score - plain.centreScore);
  return {
    values,
    standardErrors,
    exact,
    evaluations: scores.length,
    units,
    intercept,
    localPrediction: intercept + dot(own, regression.coefficients),
    localFit: rSquared(layout, weights, left?.misses ?? regression.residuals, offsets),
    ...diagnose(layout, samples, weights, regression),
  };
}

async function chooseColumns(
  { codes, scores }: Samples,
  weights: Float64Array,
  { keep = Infinity }: FitOptions,
  checkpoint: () => Promise<void>,
): Promise<number[] | undefined> {
  if (keep >= codes.width) return undefined;
  return (await lassoPath(await productsOf(codes, scores, weights, checkpoint), keep, checkpoint)).order;
}

/** Reweighted least squares. Clipped residuals lend the loss no curvature, which widens the standard errors. */
async function huber(
  plain: Regression,
  regress: (weights: Float64Array) => Promise<Regression>,
): Promise<{ regression: Regression; widening: number }> {
  const { weights } = plain;
  const threshold = HUBER_THRESHOLD * plain.residuals.map(Math.abs).sort()[weights.length >> 1];
  let regression = plain;
  if (threshold === 0) return { regression, widening: 1 };
  for (let round = 0; round < HUBER_ROUNDS; round++) {
    const { residuals } = regression;
    regression = await regress(
      weights.map((weight, at) => weight * Math.min(1, threshold / Math.abs(residuals[at]))),
    );
  }
  const unclipped = sum(weights.filter((weight, at) => regression.weights[at] === weight));
  return { regression, widening: sum(regression.weights) / Math.max(1, unclipped) };
}

/**
 * How far the penalty may have moved each coefficient. Where it outweighs the samples the coefficient is
 * near zero whatever the truth, so the span of the scores stands in for its size.
 */
function penaltyBiases({ coefficients, inverse, penalties }: Regression, span: number): Float64Array {
  const shifts = multiply(
    inverse,
    coefficients.map((coefficient, column) => coefficient * penalties[column]),
  );
  return shifts.map((shift, column) => {
    const share = penalties[column] * inverse[column * (shifts.length + 1)];
    return Math.max(Math.abs(shift), share ** 2 * span);
  });
}

/** Twins differ only in their parts. Their products leave out that noise, which the game itself does not have. */
function rSquared(
  { blocks, exact }: Layout,
  weights: Float64Array,
  misses: Float64Array,
  offsets: Float64Array,
): number {
  const twin = Number(blocks === 'twins');
  const power = (gaps: Float64Array): number =>
    sum(gaps.map((gap, at) => weights[at] * gap * gaps[at ^ twin]));
  const total = power(offsets);
  return total > 0 ? Math.min(1, Math.max(0, 1 - power(misses) / total)) : Number(exact === true);
}
