export interface DriftResult {
  warnings: string[];
}
