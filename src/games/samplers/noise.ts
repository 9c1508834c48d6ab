import { normalQuantile } from '../../math/distributions';
import type { Random } from '../../math/random';

/** Normal numbers come from a table of 65,536 quantiles, which reaches 4.3 standard deviations. */
const QUANTILE_BITS = 16;
let quantiles: Float64Array | undefined;

/** MurmurHash3's finaliser. */
function avalanche(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** Scrambles two whole numbers into 32 bits. They stay signed, since larger numbers would be allocated. */
function scramble(first: number, second: number): number {
  return avalanche((avalanche(first | 0) + Math.imul(second + 1, 0x9e3779b9)) | 0);
}

export function seedFrom(random: Random): number {
  return random.below(2 ** 32);
}

/** Two keys for each draw, an antithetic pair. Different streams of a draw are independent. */
export function pairedKeys(seed: number, stream: number, draws: ArrayLike<number>): Uint32Array {
  const keys = new Uint32Array(2 * draws.length);
  const source = scramble(seed, stream);
  for (let index = 0; index < draws.length; index++) {
    keys[2 * index] = scramble(source, draws[index]) & ~1;
    keys[2 * index + 1] = keys[2 * index] | 1;
  }
  return keys;
}

/** The key's uniform number for one `purpose`, strictly between 0 and 1. Its partner gets 1 less that. */
export function uniformOf(key: number, purpose: number): number {
  const bits = (scramble(key >>> 1, purpose) ^ -(key & 1)) >>> 0;
  return (bits + 0.5) / 2 ** 32;
}

/** The key's standard normal number for one `purpose`. Its partner gets the negative. */
export function normalOf(key: number, purpose: number): number {
  quantiles ??= lowerQuantiles();
  const bits = scramble(key >>> 1, purpose);
  // The upper half mirrors the lower, so partners read the same entry.
  const isUpper = bits >> 31;
  const sign = 1 - 2 * ((isUpper ^ key) & 1);
  return sign * quantiles[(bits ^ isUpper) >>> (32 - QUANTILE_BITS)];
}

function lowerQuantiles(): Float64Array {
  const count = 2 ** QUANTILE_BITS;
  return new Float64Array(count / 2).map((_, index) => normalQuantile((index + 0.5) / count));
}
