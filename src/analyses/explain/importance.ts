import type { ExplainResult, Importance } from '../../protocol/results';

export function meanImportance({ features, rows }: ExplainResult): Importance {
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
