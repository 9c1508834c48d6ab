export function binomial(count: number, chosen: number): number {
  let ways = 1;
  for (let step = 1; step <= Math.min(chosen, count - chosen); step++)
    ways = (ways * (count - step + 1)) / step;
  return ways;
}

/** The share of orders in which a player comes after `before` given players and ahead of `after` others. */
export function orderShare(before: number, after: number): number {
  return 1 / ((before + after + 1) * binomial(before + after, before));
}

/** The set bits of a 32-bit integer, summed in pairs, then fours, then bytes. */
export function bitCount(bits: number): number {
  const pairs = bits - ((bits >>> 1) & 0x55555555);
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The place of the lowest set bit. */
export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}
