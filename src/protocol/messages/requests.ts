import * as z from 'zod';
import type {
  CheckResult,
  GamesResult,
  GroupsResult,
  LearnResult,
  SignificanceResult,
} from '../results/causal';
import type { AuditResult } from '../results/audit';
import type { ClientValuesResult } from '../results/client-values';
import type { Crowded } from './crowd';
import type { CrowdPoints } from './crowd';
import type { DriftResult } from '../results/drift';
import type { FeaturesView } from '../results/importance';
import type {
  ComparisonResult,
  CounterfactualResult,
  DependenceResult,
  WhatIfResult,
} from '../results/probe';
import type { Reading } from '../study/reading';
import type { Sections } from '../results/report';
import type { CleanedCopyOrder, RowValuesView } from '../results/row-values';
import type { RuleValuesView } from '../results/rule-values';
import type { TrustView } from '../results/trust';
import type { InteractionsView } from '../results/interactions';
import type { Layout, LayoutQuery } from '../layout';
import type { FastShapView } from '../results/fastshap';
import type { InclusionView } from '../results/kl';
import type { HarsanyiView } from '../results/harsanyi';
import type { GpView } from '../results/gp';
import type { AcquisitionView, NextFeatureView, PieceOrderView } from '../results/acquire';
import type { PiecesView } from '../results/pieces';
import type { Exported } from '../options/learned';
import type { Study } from '../options/options';
import type { Task } from '../study/sources';
import type { ExplainSummary, Importance, RowExplanation } from '../results/results';

/** `wish` is what a view adds to the study, such as a row's edited cells. It comes from a page, so check it. */
export interface Asked {
  study: Study;
  row: number;
  wish?: unknown;
}

/** What the worker can be asked. A request's name decides its parameters and its result. */
export interface Requests {
  inspect: { params: { study: Study }; result: Inspection };
  suggestTarget: { params: { study: Study }; result: TargetSuggestion };
  rowAtLine: { params: { data: string; line: number; reading?: Reading }; result: number | undefined };
  layout: { params: LayoutQuery; result: Layout };
  row: { params: { study: Study; row: number }; result: RowView };
  manyRows: { params: { study: Study; all: boolean }; result: ManyRowsView };
  page: { params: { study: Study; query: PageQuery }; result: Page };
  games: { params: { study: Study; row: number }; result: GamesResult };
  trust: { params: { study: Study; row: number }; result: TrustView };
  interactions: { params: { study: Study; row: number }; result: InteractionsView };
  groups: { params: { study: Study }; result: GroupsResult };
  significance: { params: { study: Study; all: boolean }; result: SignificanceResult };
  audit: { params: { study: Study }; result: AuditResult };
  importance: { params: Asked; result: FeaturesView };
  drift: { params: { study: Study }; result: DriftResult };
  whatIf: { params: Asked; result: WhatIfResult };
  counterfactuals: { params: Asked; result: CounterfactualResult };
  dependence: { params: Asked; result: DependenceResult };
  comparison: { params: Asked; result: ComparisonResult };
  rowValues: { params: Asked; result: RowValuesView };
  ruleValues: { params: Asked; result: RuleValuesView };
  clientValues: { params: Asked; result: ClientValuesResult };
  fastshap: { params: Asked; result: FastShapView };
  inclusion: { params: Asked; result: InclusionView };
  harsanyi: { params: Asked; result: HarsanyiView };
  gp: { params: Asked; result: GpView };
  acquisition: { params: Asked; result: AcquisitionView };
  pieceOrder: { params: Asked; result: PieceOrderView };
  nextFeature: { params: Asked; result: NextFeatureView };
  pieces: { params: Asked; result: PiecesView };
  exportExplainer: { params: { study: Study; name: Exported; file: string }; result: void };
  writeCleanedCopy: { params: CleanedCopyOrder; result: void };
  learnGraph: { params: { study: Study }; result: LearnResult };
  checkGraph: { params: { study: Study }; result: CheckResult };
  saveManyRows: { params: { study: Study; all: boolean; file: string }; result: void };
  saveChart: { params: { study: Study; file: string; content: ChartContent }; result: void };
  saveReport: { params: { study: Study; row: number; known: Sections; file: string }; result: void };
  /** With `replaces`, only over a file that still has that SHA-256. */
  saveText: { params: { file: string; text: string; replaces?: string }; result: void };
}

export type RequestName = keyof Requests;
export type ParamsOf<Name extends RequestName> = Requests[Name]['params'];
export type ResultOf<Name extends RequestName> = Requests[Name]['result'];

/** With `isAfresh`, a saved result does not count as an answer. */
export type ToWorker =
  | { type: 'start'; id: number; name: RequestName; params: unknown; isAfresh?: boolean }
  | { type: 'cancel'; id: number };

export interface Progress {
  done: number;
  total: number;
}

/** An answer to the same question, from before some files changed. */
export interface Stale<Value> {
  value: Value;
  files: string[];
}

/** Every request ends in exactly one of `done`, `cancelled` and `failed`. */
export type FromWorker = { id: number } & (
  | { type: 'progress'; progress: Progress }
  | { type: 'partial' | 'done'; value: unknown }
  /** One feature of the crowd in the result that follows. */
  | { type: 'points'; points: CrowdPoints }
  | { type: 'stale'; stale: Stale<unknown> }
  /** The result that follows was saved at this time, before the worker started. */
  | { type: 'reopened'; savedAt: number }
  | { type: 'cancelled' }
  | { type: 'failed'; message: string; stack?: string }
);

/** How a study's model meets its data. It is there even when they do not fit, so that it can be mended. */
export interface Inspection {
  rowCount: number;
  columns: string[];
  slots: { name: string; type: string; column?: string }[];
  problem?: string;
  task?: Task;
  /** A regression with a logit scale. */
  hasLink?: boolean;
  outputs: string[];
  features: string[];
  /** The features, the target and the other columns: what a graph's nodes may be named for. */
  nodes: string[];
}

export interface TargetSuggestion {
  /** Columns that the model may predict, the likeliest first. */
  candidates: string[];
  /** The first candidate, if there is little doubt. */
  target?: string;
  /** The model cannot be run until one of the candidates is set aside. */
  isNeeded: boolean;
}

export interface RowView {
  summary: ExplainSummary;
  explanation: RowExplanation;
  /** Each feature's value in the row. */
  cells: string[];
  label?: string;
  /** The class's probability, or a regression's prediction, when the explanation is on another scale. */
  probability?: number;
  /** Where the row starts in a text file. */
  line?: number;
}

/** One feature's points in a plot of many rows. */
export interface FeaturePoints {
  attributions: number[];
  standardErrors?: number[];
  /** The feature's value, or its index in `levels`. Null is missing. */
  positions: (number | null)[];
  levels?: string[];
}

export interface ManyRowsView extends Crowded {
  summary: ExplainSummary;
  /** Rows explained so far, and those chosen: all, or a seeded sample. */
  explained: number;
  chosen: number;
  importance: Importance;
  /** The rows that are plotted, a random share of those explained. */
  rows: number[];
  points: FeaturePoints[];
  /** For each feature, the one that it interacts with most, if any does. */
  partners?: (number | null)[];
}

export const pageQuerySchema = z.object({
  offset: z.int().min(0),
  /** An index into the page's header. */
  sortBy: z.int().min(0),
  descending: z.boolean(),
});
export type PageQuery = z.infer<typeof pageQuerySchema>;

export const PAGE_SIZE = 50;

export interface Page {
  query: PageQuery;
  total: number;
  header: { title: string; hint?: string; isNumeric: boolean }[];
  rows: { row: number; cells: string[]; isWrong: boolean }[];
  note?: string;
}

export const chartContentSchema = z.union([
  z.object({ format: z.literal('png'), base64: z.string() }),
  /** A long table comes as text, since checking each cell would hold up the editor. */
  z.object({ format: z.literal('csv'), text: z.string() }),
  z.object({
    format: z.literal('csv'),
    header: z.array(z.string()),
    rows: z.array(z.array(z.union([z.string(), z.number(), z.null()]))),
  }),
]);
export type ChartContent = z.infer<typeof chartContentSchema>;
