/** How one column differs between an old and a new table, taken alone. */
export interface MovedColumn {
  name: string;
  /** From 0 to 1: the Kolmogorov-Smirnov distance for numbers, and total variation for categories. */
  distance: number;
  /** Adjusted for the number of columns. */
  pValue: number;
  moved: boolean;
  /** The plainest difference, such as `mean 20.1 → 20.7`. */
  change: string;
  /** For each table, the share of its rows outside the other's range, or in a category that the other lacks. */
  outside: [number, number];
}

export interface DriftResult {
  warnings: string[];
}
