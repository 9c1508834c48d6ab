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
  const starts = new Int32Array(3 * DIGITS);
  const [low, middle, high] = [0, 1, 2].map((pass) => starts.subarray(pass * DIGITS, (pass + 1) * DIGITS));
  return (distances) => {
    const keys = new Int32Array(distances.buffer, distances.byteOffset, count);
    countDigits(keys, starts);
    sortByDigit(keys, 0, low, unsorted, order);
    sortByDigit(keys, DIGIT_BITS, middle, order, spare);
    sortByDigit(keys, 2 * DIGIT_BITS, high, spare, order);
    return order;
  };
}

/** A run of counts for each of the three passes. */
function countDigits(keys: Int32Array, counts: Int32Array): void {
  counts.fill(0);
  for (let at = 0; at < keys.length; at++) {
    const key = keys[at];
    counts[key & MASK]++;
    counts[DIGITS + ((key >>> DIGIT_BITS) & MASK)]++;
    counts[2 * DIGITS + (key >>> (2 * DIGIT_BITS))]++;
  }
}

/** `starts` arrives holding the count of each digit. */
function sortByDigit(
  keys: Int32Array,
  shift: number,
  starts: Int32Array,
  from: Int32Array,
  to: Int32Array,
): void {
  for (let digit = 0, start = 0; digit < DIGITS; digit++) {
    const size = starts[digit];
    starts[digit] = start;
    start += size;
  }
  for (let at = 0; at < from.length; at++) {
    const index = from[at];
    to[starts[(keys[index] >>> shift) & MASK]++] = index;
  }
}
