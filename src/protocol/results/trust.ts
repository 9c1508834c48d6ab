import type { ExplainSummary, RowExplanation } from './results';
import type { RowFaithfulness, StabilityResult, StabilityRow } from './stability';

export interface Verdict {
  level: 'stable' | 'partly' | 'unstable';
  /** One line that answers "would I get the same story again?". */
  sentence: string;
  advice: string;
  /** How many leading ranks were the same in every rerun. */
  steadyRanks: number;
}

/** How much one attribution changes from run to run. */
export interface Sensitivity {
  /** The mean squared distance from the reference, as a share of its squared length. */
  squaredError: number;
  /** Spearman's correlation, averaged over consecutive runs. A run of equal values counts as 0. */
  rankCorrelation: number;
  /** The Jaccard distance between the top players of consecutive runs: 0 if they are always the same. */
  jaccardDistance: number;
}

/** The same explanation, made again with one thing changed. */
export interface Reruns {
  /** The values of each run. Exact values are not rerun for other seeds. */
  runs: number[][];
  /** Each feature's standard deviation from this cause alone. */
  noise: number[];
  /** Each feature's best and worst rank, from 1. */
  ranks: [number, number][];
  /** The mean Jaccard index between the top 1, 2, ... of two runs. Null where a run is all zeros. */
  jaccard: (number | null)[];
  /** The mean of those up to the story's length, which weighs the leading ranks most. */
  averagedJaccard: number | null;
  sensitivity: Sensitivity;
}

export interface ConvergencePoint {
  modelRows: number;
  /** The length of the standard errors, and the distance from the explanation, as shares of its length. */
  reportedError: number;
  distance: number;
}

export interface WidthPoint {
  width: number;
  values: number[];
  standardErrors: number[];
  rSquared: number;
  collapsed: boolean;
}

export interface FidelityCurves {
  radii: number[];
  /** For each radius: the share of the squared change in the prediction that is explained, the error, and 1 / (1 + error). */
  curves: {
    method: string;
    explained: (number | null)[];
    meanSquaredErrors: number[];
    fidelities: number[];
  }[];
}

/** How another explanation ranks the features, by absolute value, beside the one being tested. */
export interface Comparison {
  name: string;
  values: number[];
  spearman: number | null;
  pearson: number | null;
  /** Between the signed values. Set if the two explanations have the same units. */
  gap?: { meanAbsoluteError: number; meanSquaredError: number };
  jaccard: number | null;
  collapsed: boolean;
}

/** The checks, each set once it has finished. */
export interface TrustChecks {
  seeds?: Reruns;
  /** From fresh samples of the data or, where all rows of a file are used, from random halves of them. */
  backgrounds?: Reruns & { kind: 'samples' | 'halves' };
  faithfulness?: RowFaithfulness;
  /** What `stability` gives for the story's ranks. */
  certificate?: StabilityRow & Pick<StabilityResult, 'method' | 'alpha' | 'rule'>;
  convergence?: ConvergencePoint[];
  references?: Comparison[];
  widths?: { method: string; points: WidthPoint[] };
  methods?: Comparison[];
  fidelityByMasked?: FidelityCurves;
  fidelityByRadius?: FidelityCurves;
}

/** One row's explanation, and how far it can be trusted. `modelRows` counts all reruns. */
export interface TrustView extends Omit<ExplainSummary, 'analysis'>, TrustChecks {
  analysis: 'trust';
  row: number;
  explanation: RowExplanation;
  /** How many leading features make up the story. */
  top: number;
  verdict?: Verdict;
  /** The checks that could not be made, and why. */
  skipped: { check: keyof TrustChecks; reason: string }[];
}

export const CHECK_NAMES: Record<keyof TrustChecks, string> = {
  seeds: 'other seeds',
  backgrounds: 'other backgrounds',
  faithfulness: 'deletion and insertion',
  certificate: 'certified ranks',
  convergence: 'convergence',
  references: 'other references',
  widths: 'kernel widths',
  methods: 'other methods',
  fidelityByMasked: 'fidelity by features masked',
  fidelityByRadius: 'fidelity by radius',
};
