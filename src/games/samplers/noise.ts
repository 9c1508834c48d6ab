import { normalQuantile } from '../../math/distributions';
import type { Random } from '../../math/random';

/** Normal numbers come from a table of this many quantiles, which reaches 4.3 standard deviations. */
const QUANTILE_COUNT = 2 ** 16;
let quantiles: Float64Array | undefined;

/** Scrambles two whole numbers into 32 bits, with MurmurHash3's finaliser. */
function scramble(first: number, second: number): number {
  const avalanche = (bits: number): number => {
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return bits ^ (bits >>> 16);
  };
  return avalanche(avalanche(first) + Math.imul(second + 1, 0x9e3779b9)) >>> 0;
}

export function seedFrom(random: Random): number {
  return random.below(2 ** 32);
}

/** Two keys for each draw, an antithetic pair. Different streams of a draw are independent. */
export function pairedKeys(seed: number, stream: number, draws: ArrayLike<number>): Uint32Array {
  const keys = new Uint32Array(2 * draws.length);
  for (let index = 0; index < draws.length; index++) {
    keys[2 * index] = scramble(scramble(seed, stream), draws[index]) & ~1;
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
  quantiles ??= new Float64Array(QUANTILE_COUNT).map((_, index) =>
    normalQuantile((index + 0.5) / QUANTILE_COUNT),
  );
  return quantiles[Math.floor(uniformOf(key, purpose) * QUANTILE_COUNT)];
}
