import { InputError } from '../../protocol/errors';
import { checkWidth } from './neighbourhood';

/** That the values lie within `error` of their limit, in length, except with the chance `risk`. Scores are within ±1. */
export interface Guarantee {
  playerCount: number;
  error: number;
  risk: number;
}

/** Of a sampler's codes z, which must be exchangeable. */
export interface CodeMoments {
  /** The mean of a code's square, and of the product of two. */
  square: number;
  product: number;
  /** M, which bounds |zᵢ f(z)|, and ν, whose square bounds the variance of z zᵀ. */
  largest: number;
  deviation: number;
  /** Ridge, on the mean loss. */
  penalty?: number;
}

// The bounds of Tan et al. are orders of growth without their constants: fit for comparing methods, never for a
// budget. They overflow doubles, so each is given as its logarithm to base 10.

/** Theorem 4.1, as its proof has it: ε⁻² d⁵ 2^(4d) e^(4/σ²) log(4d/δ). */
export function log10LimeSamples(guarantee: Guarantee, width: number): number {
  return log10BinomialSamples(guarantee, width) + 4 * guarantee.playerCount * Math.log10(2);
}

/** Corollary 4.3: ε⁻² d⁵ e^(4/σ²) log(4d/δ). */
export function log10BinomialSamples(guarantee: Guarantee, width: number): number {
  checkWidth(width, Infinity);
  return log10Common(guarantee) + 5 * Math.log10(guarantee.playerCount) + (4 * Math.LOG10E) / width ** 2;
}

/** Theorem 4.2: ε⁻² M² ν² d³ γ⁴ log(4d/δ), where γ is the Frobenius norm of the inverse of E[z zᵀ] + λI. */
export function log10GlimeSamples(
  guarantee: Guarantee,
  { square, product, largest, deviation, penalty = 0 }: CodeMoments,
): number {
  const count = guarantee.playerCount;
  const gammaSquared =
    (count - 1) / (square + penalty - product) ** 2 + 1 / (square + penalty + (count - 1) * product) ** 2;
  return log10Common(guarantee) + 2 * Math.log10(largest * deviation * gammaSquared) + 3 * Math.log10(count);
}

/** Theorem 4.2 for uniform noise of standard deviation `width`, whose kurtosis is 9/5. */
export function log10UniformSamples(guarantee: Guarantee, width: number): number {
  const square = width ** 2;
  const deviation = square * Math.sqrt(9 / 5 + guarantee.playerCount - 2);
  return log10GlimeSamples(guarantee, { square, product: 0, largest: Math.sqrt(3) * width, deviation });
}

/** The logarithm of Z, the mean of LIME's weights. LIME with the penalty λ matches GLIME-Binomial with λ / Z. */
export function log10MeanWeight(playerCount: number, width: number): number {
  return playerCount * Math.log10((1 + Math.exp(-(width ** -2))) / 2);
}

function log10Common({ playerCount, error, risk }: Guarantee): number {
  if (!(error > 0 && risk > 0 && risk < 1))
    throw new InputError(
      `No bound has the error ${error} and the risk ${risk}. Give an error above 0 and a risk between 0 and 1.`,
    );
  return Math.log10(Math.log((4 * playerCount) / risk)) - 2 * Math.log10(error);
}
