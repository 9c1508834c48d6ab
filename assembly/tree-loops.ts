// The inner loops of src/estimators/tree, in AssemblyScript. After a change, run `node scripts/assemble.mjs`.
// A `usize` is the address of an array. Keys, places and counts take 4 bytes each, and values take 8.

const GOLDEN_RATIO: u32 = 0x9e3779b1;
const FEWEST_HASH_BITS = 11;
const MOST_HASH_BITS = 16;

/** Sets `count` values to zero, and one more if they are odd in number. */
export function clear(values: usize, count: u32): void {
  for (let at = values; at < values + 8 * count; at += 16) v128.store(at, f64x2.splat(0));
}

/**
 * Turns 32 planes of `wordCount` words, a multiple of 4, into a key for each row. The words at one place in all planes
 * are a square of bits, which is transposed by exchanging the off-diagonal quarters of ever smaller squares.
 */
export function transpose(planes: usize, wordCount: u32): void {
  const planeBytes: usize = 4 * wordCount;
  for (let side = 16, low = 0xffff; side > 0; side >>= 1, low ^= low << side) {
    const lowColumns = i32x4.splat(low);
    const gap = usize(side) * planeBytes;
    for (let first = planes; first < planes + 32 * planeBytes; first += 2 * gap) {
      for (let at = first; at < first + gap; at += 16) {
        const upper = v128.load(at);
        const lower = v128.load(at + gap);
        const change = v128.and(v128.xor(i32x4.shr_u(upper, side), lower), lowColumns);
        v128.store(at, v128.xor(upper, i32x4.shl(change, side)));
        v128.store(at + gap, v128.xor(lower, change));
      }
    }
  }
}

/**
 * Of each of `size` keys, keeps the bits of `mask`, and sets `playerBit` if the decision at `keyBit` is not `side`.
 * Writes the distinct results to `keys` and the place of each among them to `places`, and returns how many there are.
 * `guesses` has the place that a key with each hash last had. It is never cleared, since each guess is checked.
 * Two keys with one hash may be listed again, which costs time and changes no value.
 */
export function narrow(
  from: usize,
  size: u32,
  mask: u32,
  keyBit: u32,
  side: u32,
  playerBit: u32,
  keys: usize,
  places: usize,
  guesses: usize,
): u32 {
  const shift = max<u32>(32 - MOST_HASH_BITS, min<u32>(32 - FEWEST_HASH_BITS, clz(size) - 2));
  let count: u32 = 0;
  for (let at: usize = 0; at < 4 * size; at += 4) {
    const wide = load<u32>(from + at);
    const key = (wide & mask) | ((((wide >> keyBit) & 1) ^ side) << playerBit);
    const guess = guesses + 2 * ((key * GOLDEN_RATIO) >> shift);
    // No branch, since none could be predicted: the key goes after the last, and stays only if it is new.
    store<u32>(keys + 4 * count, key);
    const guessed = min<u32>(load<u16>(guess), count);
    const place = select(guessed, count, load<u32>(keys + 4 * guessed) === key);
    count += u32(place === count);
    store<u16>(guess, place);
    store<u32>(places + at, place);
  }
  return count;
}

/** Sums `size` counts by their places into `totalCount` totals. */
export function tally(counts: usize, places: usize, size: u32, totals: usize, totalCount: u32): void {
  clear(totals, totalCount);
  for (let at: u32 = 0; at < size; at++)
    addTo(totals + 8 * load<u32>(places + 4 * at), load<f64>(counts + 8 * at));
}

/** Each of `count` runs of `width` values, an even number, becomes the sum of its runs on the two sides of a branch. */
export function addSides(
  values: usize,
  count: u32,
  width: u32,
  passValues: usize,
  passPlaces: usize,
  failValues: usize,
  failPlaces: usize,
): void {
  const runBytes: usize = 8 * width;
  for (let key: usize = 0; key < 4 * count; key += 4, values += runBytes) {
    const pass = passValues + runBytes * load<u32>(passPlaces + key);
    const fail = failValues + runBytes * load<u32>(failPlaces + key);
    for (let at: usize = 0; at < runBytes; at += 16)
      v128.store(values + at, f64x2.add(v128.load(pass + at), v128.load(fail + at)));
  }
}

/** Adds to each row's run of `rowWidth` totals the run of `width` values at its place. Value i goes to `columns[i]`. */
export function addToColumns(
  totals: usize,
  rowCount: u32,
  rowWidth: u32,
  values: usize,
  places: usize,
  width: u32,
  columns: usize,
  columnCount: u32,
): void {
  for (let row: usize = 0; row < 4 * rowCount; row += 4, totals += 8 * rowWidth) {
    let from = values + 8 * width * load<u32>(places + row);
    for (let column = columns; column < columns + 4 * columnCount; column += 4, from += 8)
      addTo(totals + 8 * load<u32>(column), load<f64>(from));
  }
}

/** As `addToColumns`, where the values have all the columns in their order. */
export function addToRows(totals: usize, rowCount: u32, values: usize, places: usize, width: u32): void {
  const runBytes: usize = 8 * width;
  for (let row: usize = 0; row < 4 * rowCount; row += 4, totals += runBytes) {
    const from = values + runBytes * load<u32>(places + row);
    for (let at: usize = 0; at < runBytes; at += 16)
      v128.store(totals + at, f64x2.add(v128.load(totals + at), v128.load(from + at)));
  }
}

/**
 * Adds a leaf's marginal values to the run of each of `keyCount` patterns. The background has `entryCount` patterns with
 * their `counts`, and each of its rows brings `worth`. `shares` has a gain and a loss for each 32 x losses + gains.
 */
export function creditLeaf(
  keys: usize,
  keyCount: u32,
  values: usize,
  width: u32,
  seatOfBit: usize,
  patterns: usize,
  counts: usize,
  entryCount: u32,
  worth: f64,
  shares: usize,
): void {
  for (let key = keys; key < keys + 4 * keyCount; key += 4, values += 8 * width) {
    const own = load<u32>(key);
    const sharesByGains = shares + 16 * 32 * popcnt(own);
    let loss: f64 = 0;
    for (let first: u32 = 0; first < entryCount; first += 64) {
      let matches = inline.always(findDisjoint(patterns + 4 * first, min<u32>(64, entryCount - first), own));
      for (; matches; matches &= matches - 1) {
        const entry = 4 * (first + u32(ctz(matches)));
        const other = load<u32>(patterns + entry);
        const weight = worth * f64(load<i32>(counts + entry));
        const share = sharesByGains + 16 * popcnt(other);
        inline.always(addToSeats(values, seatOfBit, other, weight * load<f64>(share)));
        loss -= weight * load<f64>(share, 8);
      }
    }
    if (loss !== 0) inline.always(addToSeats(values, seatOfBit, own, loss));
  }
}

/** A bit for each of up to 64 patterns, set if it has no player of `own`. It reads up to 15 patterns too many. */
function findDisjoint(patterns: usize, count: u32, own: u32): u64 {
  const owns = i32x4.splat(own);
  let found: u64 = 0;
  for (let first: u32 = 0; first < count; first += 16, patterns += 64) {
    // Narrowing saturates, so what is not zero stays so.
    const low = i16x8.narrow_i32x4_s(
      v128.and(v128.load(patterns), owns),
      v128.and(v128.load(patterns, 16), owns),
    );
    const high = i16x8.narrow_i32x4_s(
      v128.and(v128.load(patterns, 32), owns),
      v128.and(v128.load(patterns, 48), owns),
    );
    found |= u64(i8x16.bitmask(i8x16.eq(i8x16.narrow_i16x8_s(low, high), i8x16.splat(0)))) << first;
  }
  return found & (u64.MAX_VALUE >> (64 - count));
}

function addToSeats(run: usize, seatOfBit: usize, bits: u32, amount: f64): void {
  for (; bits; bits &= bits - 1) addTo(run + 8 * load<u32>(seatOfBit + 4 * ctz(bits)), amount);
}

function addTo(address: usize, amount: f64): void {
  store<f64>(address, load<f64>(address) + amount);
}
