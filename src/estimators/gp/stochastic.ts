import type { Process } from '../../learn/gp/process';
import { dot } from '../../math/vectors';
import type { ProcessMethod } from '../../protocol/options/gp';
import { type Checkpoint, covarianceOf, type Embedded, type Embedding } from './embedding';
import { valuesFrom } from './plan';
import { bayesCovariance, bootstrapCovariance } from './sampling-error';

/** One row's Shapley values as a normal distribution, whose covariance has a part for each source of doubt. */
export interface Stochastic {
  values: number[];
  /** The posterior's. BayesSHAP leaves it out. */
  process: number[][];
  /** From sampling coalitions. */
  sampling: number[][];
}

export async function stochasticShapley(
  method: ProcessMethod,
  embedding: Embedding,
  posterior: Process,
  row: Embedded,
  checkpoint: Checkpoint,
): Promise<Stochastic> {
  const { plan, usesPlan } = embedding;
  const none = row.loadings.map(() => row.loadings.map(() => 0));
  const process =
    method === 'bayes-shap' ? none : await covarianceOf(embedding, posterior, [row, row], checkpoint);
  if (plan.isComplete || (method === 'gp-shap' && !usesPlan))
    return {
      values: row.loadings.map((loading) => dot(loading, posterior.weights)),
      process,
      sampling: none,
    };

  const worths = await row.worths(posterior.weights, checkpoint);
  const sampling = (method === 'gp-shap' ? bootstrapCovariance : bayesCovariance)(plan, worths);
  return { values: [...valuesFrom(plan, worths)], process, sampling };
}

/** Rounding may leave a variance just below zero. */
export function deviationsOf(covariance: number[][]): number[] {
  return covariance.map((row, at) => Math.sqrt(Math.max(0, row[at])));
}
