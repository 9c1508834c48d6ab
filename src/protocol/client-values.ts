export interface ClientValuesResult {
  warnings: string[];
}
