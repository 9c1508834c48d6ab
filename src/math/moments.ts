/** Running means and variances of vectors, by Welford's method. */
export class Moments {
  count = 0;
  readonly means: Float64Array;
  private readonly squares: Float64Array;

  constructor(size: number) {
    this.means = new Float64Array(size);
    this.squares = new Float64Array(size);
  }

  add(values: ArrayLike<number>): void {
    this.count++;
    for (let index = 0; index < values.length; index++) {
      const gap = values[index] - this.means[index];
      this.means[index] += gap / this.count;
      this.squares[index] += gap * (values[index] - this.means[index]);
    }
  }

  /** Unbiased; needs two vectors. */
  variances(): Float64Array {
    return this.squares.map((square) => square / (this.count - 1));
  }

  varianceOf(index: number): number {
    return this.squares[index] / (this.count - 1);
  }

  /** Of the means, if the vectors are independent draws. */
  standardErrors(): Float64Array {
    return this.variances().map((variance) => standardError(variance / this.count, this.count - 1));
  }

  /** The means as they are now, with their errors. */
  estimate(): { values: Float64Array; standardErrors: Float64Array } {
    return { values: this.means.slice(), standardErrors: this.standardErrors() };
  }
}

/**
 * The root of an estimated variance, widened so that 1.96 of them make a 95% interval even with few degrees
 * of freedom. The factor is Student's quantile over the normal one, to second order.
 */
export function standardError(variance: number, freedom: number): number {
  return variance > 0 ? Math.sqrt(variance) * (1 + 1.21 / freedom + 1.44 / freedom ** 2) : 0;
}
