import type { GameName } from '../options/game';
import type { Belief } from './gp';
import type { LocalFit } from './local-fit';
import type { Measure } from './measure';
import type { Method, Options, Scale } from '../options/options';
import type { Fill } from '../study/pieces-sources';
import type { StandIn } from './stand-in';

export const RESULT_VERSION = 1;

/** One of ONNX Runtime's two builds, Attrix's own evaluation of trees, or the user's interpreter. */
export type Runtime = 'native' | 'web' | 'attrix' | 'python';

export interface Result {
  schemaVersion: typeof RESULT_VERSION;
  warnings: string[];
  /** File names, without their folders. */
  model: string;
  data: string;
  runtime: Runtime;
  scale: Scale;
}

export interface PredictResult extends Result {
  analysis: 'predict';
  classes?: string[];
  /** The names of a regression's outputs, when it has several. */
  outputs?: string[];
  rows: number[];
  predictions: (number | number[])[];
}

export interface RowExplanation {
  row: number;
  prediction: number;
  baseline: number;
  values: number[];
  standardErrors: number[];
  exact: boolean;
  converged: boolean;
  /** False if the values do not add up to the prediction less the baseline. Those with a `fit` never do. */
  additive?: boolean;
  tuning?: Tuning;
  /** For Banzhaf values: the paper's worst case of samples for an error of 0.1 at 95%, as a power of ten. */
  log10SampleBound?: number;
  /** Set if the values are the coefficients of a local surrogate. */
  fit?: LocalFit;
  /** Set if the values are those of a Gaussian process. */
  belief?: Belief;
}

/** What came of tuning Dynamic Banzhaf's probabilities for a row. */
export interface Tuning {
  objective: NonNullable<Options['objective']>;
  /** False if no probabilities beat one half for all, which the values then use. */
  tuned: boolean;
  probabilities: number[];
  /** The objective's true score for these values, and for plain Banzhaf values. */
  score: Measure;
  plainScore: Measure;
  /** The score that these values would have in an additive game, and the most that it can differ from `score`. */
  smoothScore: number;
  smoothScoreBound: number;
  /** The paper's bound on the squared sampling error, as a multiple of that at one half. */
  noiseFactor: number;
}

export interface SamplerDetails {
  name: string;
  /** Why `auto` chose it: each candidate's held-out squared error, the least first. */
  comparison?: {
    name: string;
    error: number;
    standardError: number;
    excess: number;
    excessStandardError: number;
  }[];
  notes: string[];
}

/** How well one node's mechanism does on rows that it was not fitted to. */
export interface MechanismFit {
  name: string;
  inputs: string[];
  family: string;
  /** For the family `network`: normal, exponential or beta, for each of the node's numbers. */
  densities?: string[];
  logLikelihood: number;
  baselineLogLikelihood: number;
  rSquared?: number;
  accuracy?: number;
}

/** The game that was played, and what was fitted for it. */
export interface GameDetails {
  game: GameName;
  asymmetric: boolean;
  graph?: string;
  /** The features that the model provably never reads. */
  unread?: string[];
  sampler?: SamplerDetails;
  /** How asymmetric values averaged over the allowed orders, and the logarithm of their number. */
  orders?: { way: 'coalitions' | 'orders' | 'markov-chain' | 'importance'; logCount?: number };
  mechanisms?: MechanismFit[];
  standIns?: StandIn[];
  /** The share of the do game's worths that frontier reduction made it needless to compute. */
  frontierSaving?: number;
  /** The target, if its observed value is explained. The last feature is then its noise. */
  outcome?: string;
}

/** What was asked, in which game: the opening of any result about attributions. */
export interface InquirySummary extends Result, GameDetails {
  unit: string;
  classes?: string[];
  outputs?: string[];
  class?: string;
  seed: number;
  background: {
    file: string;
    rows: number;
    sampled: boolean;
    /** The one row is an image or a text with every piece absent. */
    fill?: Fill;
    /** Absent features take the values of one point at the centre of those rows. */
    centred?: boolean;
    /** Absence is a state of a network that learned from those rows, and no row at all. */
    zeroed?: boolean;
  };
  features: string[];
  /** The columns of each feature that has several. */
  groups: Record<string, string[]>;
}

/** All of an explanation but its rows. */
export interface ExplainSummary extends InquirySummary {
  analysis: 'explain';
  method: Exclude<Method, 'auto'>;
  /** How a method of the Banzhaf family weighted the coalitions, in words. */
  weighting?: string;
  /** Whether each row's values add up to its prediction less its baseline. */
  additive: boolean;
  exact: boolean;
  converged: boolean;
  modelRows: number;
}

export interface ExplainResult extends ExplainSummary {
  rows: RowExplanation[];
  /** In the do game: each feature's mean share of a row's absolute values. */
  normalisedImportance?: number[];
}

/** Each feature's mean absolute value over some rows. */
export interface Importance {
  values: number[];
  /** From sampling coalitions only. The choice of rows is not counted. */
  standardErrors: number[];
}
