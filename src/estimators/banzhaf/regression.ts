import { addOuter, factorOf, inverseFrom } from '../../math/triangular';
import { addScaled, dot, range } from '../../math/vectors';

/** A regression on fewer coalitions for each coefficient does no better than flips, and more gain little. */
export const COALITIONS_PER_SEAT = { fewest: 4, most: 16 };
/** Keeps the fit defined if a player happens never to vary. */
const RIDGE = 1e-9;

/** A flag's distance from its probability, over its variance. Its mean product with the worth is the value. */
export function scoreOf(flag: number, kept: number): number {
  return (flag - kept) / (kept * (1 - kept));
}

/**
 * The values, from a regression of worths on coalitions drawn with the probabilities `kept`.
 *
 * The slopes alone are biased in a small sample, and a bias does not average out over parts. So each coalition
 * corrects the fit to all the others by its score times its residual, which is unbiased whatever that fit is.
 */
export function regress(coalitions: Uint8Array[], worths: Float64Array, kept: number[]): Float64Array {
  const seats = kept.length;
  const width = seats + 1;
  const row = new Float64Array(width).fill(1);
  const centre = (flags: Uint8Array): void => {
    for (let seat = 0; seat < seats; seat++) row[seat] = flags[seat] - kept[seat];
  };

  const gram = new Float64Array(width * width);
  const products = new Float64Array(width);
  coalitions.forEach((flags, index) => {
    centre(flags);
    addScaled(products, row, worths[index]);
    addOuter(gram, row, 1);
  });
  const inverse = inverseFrom(factorOf(gram, RIDGE));
  const inverseRows = range(width).map((at) => inverse.subarray(at * width, (at + 1) * width));
  const slopes = products.map((_, at) => dot(inverseRows[at], products));

  const values = slopes.slice(0, seats);
  const pull = new Float64Array(width);
  worths.forEach((worth, index) => {
    const flags = coalitions[index];
    centre(flags);
    for (let at = 0; at < width; at++) pull[at] = dot(inverseRows[at], row);
    const residual = (worth - dot(row, slopes)) / (1 - dot(row, pull));
    for (let seat = 0; seat < seats; seat++)
      values[seat] += ((scoreOf(flags[seat], kept[seat]) - pull[seat]) * residual) / worths.length;
  });
  return values;
}
