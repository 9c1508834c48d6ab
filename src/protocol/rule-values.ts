export interface RuleValuesView {
  warnings: string[];
}
