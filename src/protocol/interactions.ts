export interface InteractionsView {
  row: number;
}
