import { Matrix, solve } from 'ml-matrix';
import { chiSquaredTail, fisherTail } from '../../math/distributions';
import { orthonormalise, withoutSpan } from '../../math/orthogonal';
import { centred, norm, range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { countOf } from '../../protocol/words';
import { coxLikelihood, type Likelihood, logisticLikelihood } from './likelihoods';
import { type Outcome, observedRows } from './outcome';

export interface LikelihoodRatio {
  /** Twice the log-likelihood that the tested columns add. */
  statistic: number;
  /** The tested columns that are neither constant nor made of the others. With none, `pValue` is 1. */
  freedom: number;
  pValue: number;
  /** For the Gaussian family: from the F distribution, which is right on few rows too. */
  exactPValue?: number;
  /** False if the values predict the outcome perfectly. The likelihood has no peak then, and `pValue` is rough. */
  converged: boolean;
  rowsUsed: number;
}

const MOST_STEPS = 30;
/** A column that is this small beside the largest is rounding error, as an unread feature's values can be. */
const NEGLIGIBLE = 1e-9;

/**
 * Do the values of the `tested` players say anything of the outcome that the other players' values do not?
 * `values` has one list for each held-out row, on the scale of the family's link.
 */
export async function likelihoodRatioTest(
  values: ArrayLike<number>[],
  outcome: Outcome,
  tested: number[],
  checkpoint: () => Promise<void>,
): Promise<LikelihoodRatio> {
  const observed = observedRows(values, outcome, tested);
  const rowsUsed = observed.labels.length;
  const columns = range(values[0].length).map((player) =>
    Float64Array.from(observed.values, (row) => row[player]),
  );
  const floor = NEGLIGIBLE * Math.max(...columns.map(norm));
  const level = new Float64Array(rowsUsed).fill(1 / Math.sqrt(rowsUsed));
  const others = columns.filter((_, player) => !tested.includes(player));
  const without = await orthonormalise(others, checkpoint, [level], floor);
  const whole = await orthonormalise(
    tested.map((player) => columns[player]),
    checkpoint,
    without,
    floor,
  );
  if (whole.length >= rowsUsed) {
    throw new InputError(
      `${countOf(rowsUsed, 'row')} cannot test ${countOf(columns.length, 'feature')}. Explain many more rows than there are features.`,
    );
  }

  const freedom = whole.length - without.length;
  const result = (statistic: number, converged: boolean): LikelihoodRatio => {
    const pValue = chiSquaredTail(statistic, freedom);
    return { statistic, freedom, pValue, converged, rowsUsed };
  };
  if (freedom === 0) return result(0, true);
  if (observed.family === 'gaussian') {
    const labels = Float64Array.from(observed.labels);
    const rounding = NEGLIGIBLE * norm(centred(labels)) + 1e-13 * norm(labels) || 1;
    const [before, after] = [without, whole].map((basis) =>
      Math.max(rounding, norm(withoutSpan(labels, basis))),
    );
    const gain = Math.max(0, (before / after) ** 2 - 1);
    const residualFreedom = rowsUsed - whole.length;
    const exactPValue = fisherTail((gain * residualFreedom) / freedom, freedom, residualFreedom);
    return { ...result(rowsUsed * Math.log1p(gain), after > rounding), exactPValue };
  }

  const isCox = observed.family === 'cox';
  const likelihood = isCox ? coxLikelihood(observed) : logisticLikelihood(observed);
  // Cox's baseline hazard takes the place of an intercept.
  const before = await maximise(likelihood, without.slice(+isCox), rowsUsed, checkpoint);
  const after = await maximise(likelihood, whole.slice(+isCox), rowsUsed, checkpoint);
  return result(Math.max(0, 2 * (after.value - before.value)), before.converged && after.converged);
}

/** Newton's method, halving any step that does not help. */
async function maximise(
  likelihood: Likelihood,
  columns: Float64Array[],
  rowCount: number,
  checkpoint: () => Promise<void>,
): Promise<{ value: number; converged: boolean }> {
  let predictors = new Float64Array(rowCount);
  let current = likelihood(predictors);
  if (columns.length === 0) return { value: current.value, converged: true };
  const design = new Matrix(columns).transpose();
  for (let step = 0; step < MOST_STEPS; step++) {
    // The speck on the diagonal keeps the step finite where the likelihood is flat.
    const information = current.information(design).add(Matrix.eye(columns.length).mul(1e-12));
    const gradient = design.transpose().mmul(Matrix.columnVector(current.slopes));
    const moves = design.mmul(solve(information, gradient)).to1DArray();
    if (norm(moves) < 1e-6 * Math.sqrt(rowCount)) return { value: current.value, converged: true };
    for (let share = 1; share > 1e-6; share /= 2) {
      const moved = predictors.map((predictor, row) => predictor + share * moves[row]);
      const next = likelihood(moved);
      if (!Number.isFinite(next.value) || next.value < current.value - 1e-12 * rowCount) continue;
      [predictors, current] = [moved, next];
      break;
    }
    await checkpoint();
  }
  return { value: current.value, converged: false };
}
