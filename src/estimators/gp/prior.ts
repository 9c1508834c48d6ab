import type { Process } from '../../learn/gp/process';
import { makeFolds } from '../../math/folds';
import type { Random } from '../../math/random';
import { addOuter, factorOf, solve } from '../../math/triangular';
import { addScaled, dot, indexOfLargest, mean, range, sum } from '../../math/vectors';
import type { Checkpoint } from './embedding';

/** A row whose attributions are known, with its `Embedded.loadings`. */
export interface Known {
  loadings: Float64Array[];
  values: number[];
}

export interface ShapleyPrior {
  /** Each player's mean squared error on rows that were held out. */
  heldOutErrors: number[];
  predict(loadings: Float64Array[]): number[];
  /** Of the function behind the attributions. Its covariances leave out their noise. */
  posterior: Pick<Process, 'amplitude' | 'precision'>;
}

export const PRIOR_FOLDS = 5;
/** The ratios of noise to prior variance that are tried. */
const RIDGES = range(10).map((step) => 10 ** (2 - step));

/**
 * The Shapley prior's kernel is the product of two rows' loadings. So its posterior is Bayesian ridge regression
 * on them, with one unknown for each basis function instead of one for each known attribution.
 */
export async function fitShapleyPrior(
  known: Known[],
  random: Random,
  checkpoint: Checkpoint,
): Promise<ShapleyPrior> {
  const size = known[0].loadings[0].length;
  const whole = { products: new Float64Array(size * size), pulls: new Float64Array(size) };
  const folds = [];
  for (const { heldOut } of makeFolds(known.length, PRIOR_FOLDS, random)) {
    const rows = heldOut.map((row) => known[row]);
    const fold = { rows, products: new Float64Array(size * size), pulls: new Float64Array(size) };
    for (const { loadings, values } of rows) {
      await checkpoint();
      loadings.forEach((loading, player) => {
        addOuter(fold.products, loading, 1);
        addScaled(fold.pulls, loading, values[player]);
      });
    }
    addScaled(whole.products, fold.products, 1);
    addScaled(whole.pulls, fold.pulls, 1);
    folds.push(fold);
  }

  const errors = RIDGES.map(() => known[0].values.map(() => 0));
  for (const fold of folds) {
    const products = whole.products.map((value, at) => value - fold.products[at]);
    const pulls = whole.pulls.map((value, at) => value - fold.pulls[at]);
    for (const [trial, ridge] of RIDGES.entries()) {
      await checkpoint();
      const weights = solve(factorOf(products, ridge), pulls);
      for (const { loadings, values } of fold.rows) {
        values.forEach((value, player) => {
          errors[trial][player] += (value - dot(loadings[player], weights)) ** 2 / known.length;
        });
      }
    }
  }

  const best = indexOfLargest(errors.map((row) => -sum(row)));
  const heldOutErrors = errors[best];
  const noise = mean(heldOutErrors) || Number.EPSILON;
  const factor = factorOf(whole.products, RIDGES[best]);
  const weights = solve(factor, whole.pulls);
  return {
    heldOutErrors,
    predict: (loadings) => loadings.map((loading) => dot(loading, weights)),
    posterior: {
      amplitude: noise / RIDGES[best],
      precision: { size, cells: factor.cells.map((cell) => cell / Math.sqrt(noise)) },
    },
  };
}
