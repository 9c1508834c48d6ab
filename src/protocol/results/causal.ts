import type { GraphEdge } from '../graph';
import type { IndependenceTest } from '../messages/graph-view';
import type { ExplainSummary, RESULT_VERSION, RowExplanation } from './results';

interface Stamp<Name> {
  schemaVersion: typeof RESULT_VERSION;
  analysis: Name;
  warnings: string[];
}

/** One row's explanation in each game that the study allows. */
export interface GamesResult extends Stamp<'games'> {
  row: number;
  features: string[];
  cells: string[];
  /** In the order of `GAME_CHOICES`. A game that cannot be played has a `problem` in place of values. */
  games: { key: string; summary?: ExplainSummary; explanation?: RowExplanation; problem?: string }[];
  /** Features that the model never reads, with the games in which they clearly earn credit. */
  indirect: { feature: string; games: string[] }[];
}

export interface GroupsResult extends Stamp<'groups'> {
  /** `height` is the largest dissimilarity inside the group: 1 less the size of Kendall's tau. */
  groups: { features: string[]; height: number }[];
  merges: { first: string[]; second: string[]; height: number }[];
  rowsUsed: number;
}

export interface SignificanceResult extends Stamp<'significance'> {
  explanation: ExplainSummary;
  family: 'gaussian' | 'logistic' | 'cox';
  rowsUsed: number;
  /** For each feature, whether its attributions say anything of the target that the others' do not. */
  tests: { feature: string; statistic: number; likelihoodPValue: number; permutationPValue: number }[];
  mediation?: {
    cause: string;
    mediator: string;
    /** `quartiles` holds the least of the cause's attributions, the three quartiles and the greatest. */
    levels: { name: string; rows: number; quartiles: number[] }[];
    pValue: number;
  };
}

export interface LearnResult extends Stamp<'graph learn'> {
  search: string;
  rowsUsed: number;
  /** The graph as DAGitty text, with all that was drawn before. */
  graph: string;
  edges: GraphEdge[];
  /** Strongest first. `gain` is how far BIC would fall without the arrow. */
  added: (GraphEdge & { gain: number })[];
}

export interface CheckResult extends Stamp<'graph check'> {
  alpha: number;
  contradicted: number;
  /** The contradicted ones first. */
  tests: (IndependenceTest & { pValue: number })[];
  untested: { pair: [string, string]; given: string[]; reason: string }[];
}
