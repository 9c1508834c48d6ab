import type { ExplainSummary, Importance, RowExplanation } from '../../protocol/results/results';

/** A result whose rows may be read from disk each time they are needed. */
export interface Explained extends ExplainSummary {
  rows: Iterable<RowExplanation> & { length: number };
}

export function meanImportance({ features, rows }: Explained): Importance {
  const totals = features.map(() => 0);
  const variances = features.map(() => 0);
  for (const { values, standardErrors } of rows) {
    values.forEach((value, feature) => {
      totals[feature] += Math.abs(value);
      variances[feature] += standardErrors[feature] ** 2;
    });
  }
  return {
    values: totals.map((total) => total / rows.length),
    standardErrors: variances.map((variance) => Math.sqrt(variance) / rows.length),
  };
}
