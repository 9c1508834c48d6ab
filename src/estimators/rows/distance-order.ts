const DIGIT_BITS = 11;
const DIGITS = 2 ** DIGIT_BITS;
const MASK = DIGITS - 1;

/**
 * Sorts the indices of `count` distances, nearest first, by three radix passes: numbers that are not negative have
 * the order of their bits. Each call overwrites the last one's answer.
 */
export function distanceSorter(count: number): (distances: Float32Array) => Int32Array {
  const unsorted = new Int32Array(count).map((_, index) => index);
  const [order, spare] = [new Int32Array(count), new Int32Array(count)];
  const starts = new Int32Array(DIGITS);
  return (distances) => {
    const keys = new Int32Array(distances.buffer, distances.byteOffset, count);
    sortByDigit(keys, 0, starts, unsorted, order);
    sortByDigit(keys, DIGIT_BITS, starts, order, spare);
    sortByDigit(keys, 2 * DIGIT_BITS, starts, spare, order);
    return order;
  };
}

function sortByDigit(
  keys: Int32Array,
  shift: number,
  starts: Int32Array,
  from: Int32Array,
  to: Int32Array,
): void {
  starts.fill(0);
  for (let at = 0; at < keys.length; at++) starts[(keys[at] >>> shift) & MASK]++;
  for (let digit = 0, start = 0; digit < DIGITS; digit++) {
    const size = starts[digit];
    starts[digit] = start;
    start += size;
  }
  for (let at = 0; at < from.length; at++) to[starts[(keys[from[at]] >>> shift) & MASK]++] = from[at];
}
