export interface RowValuesView {
  warnings: string[];
}

export interface CleanedCopyOrder {
  file: string;
}
