import { sigmoid, softplus } from '../../math/logistic';
import { addOuter, factorOf, halfLogDeterminant, solve, type Triangle, whiten } from '../../math/triangular';
import { addScaled, dot } from '../../math/vectors';
import type { Kernel } from './kernel';
import type { Point } from './space';

/**
 * Functions that span the kernel at the inducing points. Under the prior, a function is a sum of them with
 * independent weights, plus a remainder that is zero at those points.
 */
export interface Basis {
  kernel: Kernel;
  inducing: Point[];
  factor: Triangle;
}

/** A posterior. The weights are normal, and the remainder keeps its prior. */
export interface Process {
  basis: Basis;
  /** The prior's mean and variance. */
  centre: number;
  amplitude: number;
  weights: Float64Array;
  /** The factor of the weights' inverse covariance. */
  precision: Triangle;
}

export interface Examples {
  /** `basisAt` each row. */
  terms: Float64Array[];
  targets: Float64Array;
}

export type Prior = Pick<Process, 'basis' | 'centre' | 'amplitude'>;

const JITTER = 1e-8;
const MOST_NEWTON_STEPS = 20;

export function makeBasis(kernel: Kernel, inducing: Point[]): Basis {
  return { kernel, inducing, factor: factorOf(kernel.gram(inducing), JITTER) };
}

export function basisAt({ kernel, inducing, factor }: Basis, point: Point): Float64Array {
  return whiten(factor, kernel.against(point, inducing));
}

export function meanAt({ centre, weights }: Process, terms: Float64Array): number {
  return centre + dot(weights, terms);
}

export function varianceAt({ amplitude, precision }: Process, terms: Float64Array): number {
  const spread = whiten(precision, terms);
  return dot(spread, spread) + amplitude * remainderAt(terms);
}

const remainderAt = (terms: Float64Array): number => Math.max(0, 1 - dot(terms, terms));

/** Normal noise. Each row's remainder counts as more noise (FITC), so it is exact if all rows are inducing. */
export async function regress(
  prior: Prior,
  noise: number,
  { terms, targets }: Examples,
  checkpoint: () => Promise<void>,
): Promise<Process> {
  const trust = targets.map((_, row) => 1 / (noise + prior.amplitude * remainderAt(terms[row])));
  const pulls = targets.map((target, row) => trust[row] * (target - prior.centre));
  return weigh(prior, terms, trust, pulls, checkpoint);
}

/** Targets of 0 and 1 whose log-odds are the process, by Laplace's approximation. */
export async function classify(
  prior: Prior,
  { terms, targets }: Examples,
  checkpoint: () => Promise<void>,
): Promise<Process & { evidence: number }> {
  const scoreOf = (weights: Float64Array): number =>
    terms.reduce(
      (total, row, at) => {
        const against = (1 - 2 * targets[at]) * (prior.centre + dot(weights, row));
        return total - softplus(against);
      },
      -dot(weights, weights) / (2 * prior.amplitude),
    );

  let weights: Float64Array = new Float64Array(prior.basis.inducing.length);
  let score = scoreOf(weights);
  for (let step = 1; ; step++) {
    const offsets = Float64Array.from(terms, (row) => dot(weights, row));
    const chances = offsets.map((offset) => sigmoid(prior.centre + offset));
    const trust = chances.map((chance) => chance * (1 - chance));
    const pulls = targets.map((target, row) => trust[row] * offsets[row] + target - chances[row]);
    const next = await weigh(prior, terms, trust, pulls, checkpoint);
    // With a rare class, a full Newton step overshoots.
    for (let halvings = 0; halvings < 10 && scoreOf(next.weights) < score; halvings++)
      next.weights = next.weights.map((weight, at) => (weight + weights[at]) / 2);
    const gain = scoreOf(next.weights) - score;
    [weights, score] = [next.weights, score + gain];
    if (gain < 1e-4 * Math.abs(score) || step === MOST_NEWTON_STEPS) {
      const volume = halfLogDeterminant(next.precision) + (weights.length * Math.log(prior.amplitude)) / 2;
      return { ...next, evidence: score - volume };
    }
  }
}

async function weigh(
  prior: Prior,
  terms: Float64Array[],
  trust: Float64Array,
  pulls: Float64Array,
  checkpoint: () => Promise<void>,
): Promise<Process> {
  const size = prior.basis.inducing.length;
  const products = new Float64Array(size * size);
  const total = new Float64Array(size);
  for (const [row, values] of terms.entries()) {
    if (row % 64 === 0) await checkpoint();
    addOuter(products, values, trust[row]);
    addScaled(total, values, pulls[row]);
  }
  const precision = factorOf(products, 1 / prior.amplitude);
  return { ...prior, precision, weights: solve(precision, total) };
}
