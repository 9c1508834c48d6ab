import { sharedArray, sharedCopy } from '../../math/kernel';
import type { Split, Tree } from '../../models/structure';

export interface Forest {
  trees: Tree[];
  splits: Split[];
  /** The player that each split's signal belongs to. */
  splitOwners: Int32Array;
  playerCount: number;
}

/** Rows by their signals: one array for each, with a value for each row. */
export interface SignalRows {
  count: number;
  signals: Float64Array[];
}

/** A forest's splits in shared memory, with a cell for each in every array. */
export interface Splits {
  owners: Int32Array;
  signals: Int32Array;
  thresholds: Float64Array;
  missingPasses: Uint8Array;
  /** Where a split's categories start and end in `members`. The end is -1 for a split with a threshold. */
  memberStarts: Int32Array;
  memberEnds: Int32Array;
  members: Float64Array;
}

export function shareSplits({ splits, splitOwners }: Forest): Splits {
  const shared = {
    owners: sharedCopy(Int32Array, splitOwners),
    signals: sharedArray(Int32Array, splits.length),
    thresholds: sharedArray(Float64Array, splits.length),
    missingPasses: sharedArray(Uint8Array, splits.length),
    memberStarts: sharedArray(Int32Array, splits.length),
    memberEnds: sharedArray(Int32Array, splits.length).fill(-1),
  };
  const categories: number[] = [];
  splits.forEach(({ signal, threshold, missingPasses, members }, split) => {
    shared.signals[split] = signal;
    shared.thresholds[split] = threshold;
    shared.missingPasses[split] = +missingPasses;
    if (!members) return;
    shared.memberStarts[split] = categories.length;
    for (const member of members) categories.push(member);
    shared.memberEnds[split] = categories.length;
  });
  return { ...shared, members: sharedCopy(Float64Array, categories) };
}

export function shareRows({ count, signals }: SignalRows): SignalRows {
  return { count, signals: signals.map((values) => sharedCopy(Float64Array, values)) };
}
