import type { Rows } from '../../models/rows';

/** The features, and the rows to learn from. The domain of a game is one. */
export interface Observations {
  players: { name: string; slots: number[]; kind: 'column' | 'one-hot' | 'group' }[];
  kinds: ('number' | 'integer' | 'category')[];
  rows: Rows;
}

export type Family = 'linear' | 'boosted';

const NETWORK_FAMILIES = ['network', 'flow', 'graph-flow'] as const;
export type NetworkFamily = (typeof NETWORK_FAMILIES)[number];

export function isNetworkFamily(family: string): family is NetworkFamily {
  return NETWORK_FAMILIES.some((other) => other === family);
}

export type Density = 'normal' | 'exponential' | 'beta';

export interface FitOptions {
  /** `auto` picks linear or boosted for each node, by held-out fit. */
  mechanisms: Family | NetworkFamily | 'auto';
  seed: number;
  checkpoint: () => Promise<void>;
}

/** How well a mechanism does on rows that it was not fitted to. */
export interface HeldOutFit {
  /** `data`: drawn from the rows as they are. `mixed`: the node's columns differ in family. */
  family: Family | NetworkFamily | 'data' | 'mixed';
  /** For the family `network`: that of each of the node's numbers. */
  densities?: Density[];
  /** In nats for each row. Lines and trees are scored as if their errors were normal. */
  logLikelihood: number;
  /** The same without any inputs. */
  baselineLogLikelihood: number;
  /** Means over the node's numbers, and over its categories, where it has inputs and any of those. */
  rSquared?: number;
  accuracy?: number;
  /** How many rare categories were predicted as one, and then drawn by frequency. */
  pooledCategories: number;
}

/** How the slots of one node come about. */
export interface Mechanism {
  fit: HeldOutFit;
  /** How many uniform numbers one draw takes. */
  noiseCount: number;
  /** The node's slots for each row of inputs and of noise. Noise u and 1 - u should give opposite draws. */
  draw(inputs: Rows, noise: Rows): Rows | Promise<Rows>;
  /** What one row's slots would have been with each row of other inputs, and with the same noise. */
  follow(observed: Observed, inputs: Rows): Rows | Promise<Rows>;
}

/** How one variable depends on its inputs. An outcome is a number, or a run with each category's chance. */
export interface Law {
  family: Family | NetworkFamily;
  density?: Density;
  /** Held out, in nats for each row of the table. */
  logLikelihood: number;
  /** Held out: R² for a number, accuracy for a category. */
  score: number | undefined;
  /** The outcome of each row, given a uniform number for it. */
  outcomes(inputs: Rows, noise: Float64Array): Float64Array | Promise<Float64Array>;
  /** The outcomes of one observed row and of other inputs, with the noise that gave that row its `value`. */
  compare(value: number, observed: Rows, inputs: Rows): Promise<[before: Float64Array, after: Float64Array]>;
}

/** A node's slots in one row, and its inputs there. */
export interface Observed {
  own: Rows;
  inputs: Rows;
}

/** All that a mechanism is fitted to. */
export interface NodeData {
  own: Rows;
  kinds: Observations['kinds'];
  /** True if the slots are different features, and not copies or flags of one. */
  isGroup: boolean;
  inputs: Inputs;
}

export interface Inputs {
  rows: Rows;
  categorical: boolean[];
}
