/** One measured number, beside the limit it is held to. */
export interface Figure {
  name: string;
  value: number;
  atLeast?: number;
  atMost?: number;
  /** What the number was made from, such as both times of a ratio, or the paper's figure. */
  detail?: string;
}
