import { bitCount } from '../../math/counting';
import { type Kernel, sharedCopy } from '../../math/kernel';
import { LEAF } from '../../models/structure';
import { BlockKeys, type Sides } from './block-keys';
import type { SignalRows, Splits } from './forest';
import { KeySet } from './key-set';
import { Pace } from './pace';
import { MOST_KEY_BITS, type Plan } from './plan';
import { Planes } from './planes';
import { inWorkspace, type Workspace } from './workspace';

/**
 * The background's distinct patterns at each leaf of a tree. Counting them once is what makes the
 * cost rows + background (Nadel and Wettenstein's Woodelf).
 */
export interface Census {
  /** For each node, where its entries start and end. */
  starts: Int32Array;
  ends: Int32Array;
  /** For each entry, a pattern and how many rows have it. A leaf's patterns with fewer players come first. */
  patterns: Int32Array;
  counts: Int32Array;
}

export interface CensusTask {
  splits: Splits;
  background: SignalRows;
  plans: Plan[];
  /** No tree is counted once there are this many entries. */
  mostEntries: number;
  /** Nor is one with more players on a path. */
  mostPlayers: number;
}

export const CENSUS: Kernel<CensusTask, (Census | undefined)[]> = {
  name: 'tree census',
  run: ({ splits, background, plans, mostPlayers, mostEntries }) =>
    inWorkspace(function* (space) {
      const taker = new CensusTaker(space, new Planes(splits, background));
      const censuses = [];
      let entriesLeft = mostEntries;
      for (const plan of plans) {
        const isWanted = entriesLeft > 0 && plan.mostPlayers <= mostPlayers;
        const census = isWanted ? yield* taker.whole(plan, entriesLeft) : undefined;
        if (isWanted) entriesLeft -= census?.patterns.length ?? Infinity;
        censuses.push(census);
      }
      return censuses;
    }),
};

const NONE = new Int32Array(0);

export class CensusTaker {
  private readonly rows: BlockKeys;
  private readonly ones: Float64Array;
  /** One for each depth in a block. A key's value is how many rows have it. */
  private readonly sets: KeySet[];
  private readonly pace = new Pace();
  private readonly nextBySize = new Int32Array(MOST_KEY_BITS + 2);
  private readonly census: Census = { starts: NONE, ends: NONE, patterns: NONE, counts: NONE };
  private used = 0;

  constructor(
    private readonly space: Workspace,
    background: Planes,
    sides?: Sides,
  ) {
    this.rows = new BlockKeys(space, background, sides);
    this.ones = space.numbers(background.rowCount).fill(1);
    this.sets = Array.from({ length: MOST_KEY_BITS + 1 }, () => new KeySet(space));
  }

  /** A tree's census in shared memory, or undefined if it has too many entries. */
  *whole(plan: Plan, mostEntries: number): Generator<void, Census | undefined, void> {
    this.begin(plan);
    for (const top of this.rows.blocks(plan)) {
      this.countBlock(plan, top);
      if (this.used > mostEntries) return undefined;
      if (this.pace.isDueAfter(this.ones.length)) yield;
    }
    const { starts, ends, patterns, counts } = this.soFar();
    const share = (values: Int32Array): Int32Array => sharedCopy(Int32Array, values);
    return { starts: share(starts), ends: share(ends), patterns: share(patterns), counts: share(counts) };
  }

  /** The census of one block after another. Each lasts until the next. */
  *byBlock(plan: Plan): Generator<Census, void, void> {
    this.begin(plan);
    for (const top of this.rows.blocks(plan)) {
      this.used = 0;
      this.countBlock(plan, top);
      yield this.soFar();
    }
  }

  private begin({ split }: Plan): void {
    this.census.starts = new Int32Array(split.length);
    this.census.ends = new Int32Array(split.length);
    this.used = 0;
  }

  private soFar(): Census {
    const { starts, ends, patterns, counts } = this.census;
    return { starts, ends, patterns: patterns.subarray(0, this.used), counts: counts.subarray(0, this.used) };
  }

  private countBlock(plan: Plan, top: number): void {
    const { rows, ones, sets } = this;
    sets[0].takeRows(rows.keys, ones.length, plan, top);
    this.tally(ones, ones.length, sets[0]);
    this.descend(plan, top, 0);
  }

  private descend(plan: Plan, node: number, depth: number): void {
    const set = this.sets[depth];
    if (plan.split[node] === LEAF) return plan.value[node] === 0 ? undefined : this.record(node, set);
    const child = this.sets[depth + 1];
    for (let side = 0; side < 2; side++) {
      child.takeSide(set, plan, node, side);
      this.tally(set.values, set.count, child);
      this.descend(plan, side ? plan.fail[node] : plan.pass[node], depth + 1);
    }
  }

  private tally(counts: Float64Array, size: number, set: KeySet): void {
    this.space.loops.tally(counts.byteOffset, set.placesAt, size, set.reserve(1), set.count);
  }

  /** A counting sort by the number of players, which makes the loops over them predictable. */
  private record(leaf: number, { keys, values, count }: KeySet): void {
    const { starts, ends, patterns, counts } = this.reserve(count);
    const next = this.nextBySize;
    for (let size = 1; size < next.length; size++) next[size] = 0;
    next[0] = starts[leaf] = this.used;
    for (let at = 0; at < count; at++) next[bitCount(keys[at]) + 1]++;
    for (let size = 1; size < next.length; size++) next[size] += next[size - 1];
    for (let at = 0; at < count; at++) {
      const entry = next[bitCount(keys[at])]++;
      patterns[entry] = keys[at];
      counts[entry] = values[at];
    }
    ends[leaf] = this.used += count;
  }

  private reserve(count: number): Census {
    if (this.used + count <= this.census.patterns.length) return this.census;
    for (const name of ['patterns', 'counts'] as const) {
      const grown = new Int32Array(2 * (this.used + count));
      grown.set(this.census[name]);
      this.census[name] = grown;
    }
    return this.census;
  }
}
