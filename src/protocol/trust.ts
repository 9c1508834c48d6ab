export interface TrustView {
  row: number;
}
