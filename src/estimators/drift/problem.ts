import type { Rows } from '../../models/rows';
import type { DriftMethod, RegressionKind, WeightKind } from '../../protocol/options/drift';

/** How some columns come about, given their causes. */
export interface Mechanism {
  columns: number[];
  /** Earlier mechanisms, in rising order. */
  parents: number[];
  /** The outcome is computed from its columns, among others. */
  isRead: boolean;
}

/** Two samples and their mechanisms. Sample 0 is the old one. */
export interface Problem {
  /** The old rows and then the new. */
  rows: Rows;
  counts: [number, number];
  categorical: boolean[];
  /** Each comes after its parents, and is read or is a cause of one that is. */
  mechanisms: Mechanism[];
}

export interface Settings {
  method: DriftMethod;
  regressions: RegressionKind;
  weights: WeightKind;
  folds: number;
  seed: number;
  checkpoint: () => Promise<void>;
}

/** For each mechanism, the sample that supplies it. */
export type ChangeVector = number[];

export function columnsOf({ mechanisms }: Problem, chosen: number[]): number[] {
  return chosen.flatMap((mechanism) => mechanisms[mechanism].columns);
}

/** The part of a list over all rows that belongs to one sample, as a view. */
export function inSample(values: Float64Array, counts: Problem['counts'], sample: number): Float64Array {
  return sample === 0 ? values.subarray(0, counts[0]) : values.subarray(counts[0]);
}

/** Makes a value when its key is first asked for. */
export async function remembered<Value>(
  memory: Map<string, Value>,
  key: string,
  make: () => Promise<Value>,
): Promise<Value> {
  const value = memory.get(key) ?? (await make());
  memory.set(key, value);
  return value;
}
