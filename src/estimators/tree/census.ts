import { bitCount } from '../../math/counting';
import { type Kernel, sharedArray, sharedCopy } from '../../math/kernel';
import { LEAF } from '../../models/structure';
import { BlockKeys } from './block-keys';
import type { SignalRows, Splits } from './forest';
import { KeySet } from './key-set';
import { Pace } from './pace';
import { MOST_KEY_BITS, type Plan } from './plan';
import { Planes } from './planes';
import { inWorkspace, type Workspace } from './workspace';

/**
 * The background's distinct patterns at each leaf of a tree, in shared memory. Counting them once is what makes the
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
  /** A tree is left out if its paths have more players, and so are those from the first that passes `mostEntries`. */
  mostPlayers: number;
  mostEntries: number;
}

export const CENSUS: Kernel<CensusTask, (Census | undefined)[]> = {
  name: 'tree census',
  run: ({ splits, background, plans, mostPlayers, mostEntries }) =>
    inWorkspace(function* (space) {
      const taker = new CensusTaker(space, new Planes(splits, background), mostEntries);
      const censuses = [];
      for (const plan of plans)
        censuses.push(plan.mostPlayers <= mostPlayers ? yield* taker.take(plan) : undefined);
      return censuses;
    }),
};

class CensusTaker {
  private readonly rows: BlockKeys;
  private readonly ones: Float64Array;
  /** One for each depth in a block. A key's value is how many rows have it. */
  private readonly sets: KeySet[];
  private readonly pace = new Pace();
  private readonly nextBySize = new Int32Array(MOST_KEY_BITS + 2);
  private census = emptyCensus(0);
  private used = 0;

  constructor(
    private readonly space: Workspace,
    planes: Planes,
    private entriesLeft: number,
  ) {
    this.rows = new BlockKeys(space, planes);
    this.ones = space.numbers(planes.rowCount).fill(1);
    this.sets = Array.from({ length: MOST_KEY_BITS + 1 }, () => new KeySet(space));
  }

  *take(plan: Plan): Generator<void, Census | undefined, void> {
    const { rows, ones } = this;
    const [top] = this.sets;
    const { starts, ends } = emptyCensus(plan.split.length);
    this.census = { ...this.census, starts, ends };
    this.used = 0;
    for (const node of rows.blocks(plan)) {
      if (this.entriesLeft < 0) return undefined;
      top.takeRows(rows.keys, ones.length, plan, node);
      this.tally(ones, ones.length, top);
      this.descend(plan, node, 0);
      if (this.pace.isDueAfter(ones.length)) yield;
    }
    const kept = (entries: Int32Array): Int32Array => sharedCopy(Int32Array, entries.subarray(0, this.used));
    return { starts, ends, patterns: kept(this.census.patterns), counts: kept(this.census.counts) };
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
    this.entriesLeft -= count;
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

function emptyCensus(nodeCount: number): Census {
  const [starts, ends] = [sharedArray(Int32Array, nodeCount), sharedArray(Int32Array, nodeCount)];
  return { starts, ends, patterns: new Int32Array(0), counts: new Int32Array(0) };
}
