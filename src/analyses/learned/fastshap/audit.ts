import { em2 } from '../../../estimators/fastshap/errors';
import { meanMeasure } from '../../../math/metrics';
import { mean, norm, range } from '../../../math/vectors';
import type { FastShapAudit } from '../../../protocol/results/fastshap';
import type { RowExplanation } from '../../../protocol/results/results';

/** Compares a network's values of some rows with their true ones. */
export function auditOf(values: number[][], references: RowExplanation[]): FastShapAudit {
  const truth = references.map((reference) => reference.values);
  const gaps = values.map((row, at) => row.map((value, feature) => value - truth[at][feature]));
  // Where all true values are 0, any other answer is wholly wrong.
  const length = norm(truth.flat()) || norm(values.flat());
  const shareOf = (errors: number[][]): number => (length > 0 ? norm(errors.flat()) / length : 0);
  const features = range(truth[0].length);
  const rowErrors = values.map((row, at) => em2(row, truth[at]));
  return {
    rows: references.map(({ row }) => row),
    exact: references.every(({ exact }) => exact),
    referenceError: shareOf(references.map(({ standardErrors }) => standardErrors)),
    relativeError: shareOf(gaps),
    em2: meanMeasure(rowErrors),
    evenSplitEm2: mean(
      truth.map((row) =>
        em2(
          row.map(() => mean(row)),
          row,
        ),
      ),
    ),
    rowErrors,
    featureErrors: features.map((feature) => norm(gaps.map((row) => row[feature])) / Math.sqrt(gaps.length)),
    importance: features.map((feature) => mean(truth.map((row) => Math.abs(row[feature])))),
  };
}

/** Flat values, as one list for each row. */
export function byRow(values: Float32Array | Float64Array, width: number): number[][] {
  return range(values.length / width).map((row) =>
    Array.from(values.subarray(row * width, (row + 1) * width)),
  );
}
