import * as z from 'zod';
import { type GraphEdge, graphEditSchema, type GraphNode } from '../graph';

/** Messages between the graph editor's page and the extension, which owns the text. */

/** An independence that the graph implies, tested on the data. */
export interface IndependenceTest {
  pair: [string, string];
  given: string[];
  /** The strength of the dependence that was found, from 0 to 1. */
  effect: number;
  adjustedPValue: number;
  contradicted: boolean;
}

/** The study that uses the graph. */
export interface GraphStudy {
  /** The table's file name. */
  data: string;
  /** What a node may be named for: the table's columns, with each one-hot set under its one name. */
  columns: string[];
  target?: string;
  row: number;
  rowCount: number;
  /** The `key` of one of `GAME_CHOICES`. */
  game: string;
  /** The file name of the table that the data is compared with. */
  new?: string;
  hasModel?: boolean;
  /** The nodes show shares of the change from the data to that table, and not a row's attributions. */
  showsChange?: boolean;
}

/** The current row's explanation by node, or each mechanism's share of a change. */
export interface Tints {
  status: 'running' | 'done' | 'failed' | 'cancelled';
  /** Why it failed, with the remedy. */
  message?: string;
  /** While running, these are a first estimate or the values from before the last change. */
  nodes: { name: string; cell: string; value: number; standardError: number; isRead: boolean }[];
  /** Such as `log-odds of unpaid`. */
  quantity?: string;
  prediction?: number;
  baseline?: number;
  /** How many standard errors an interval reaches, if it is not a single 95% one. */
  criticalValue?: number;
}

export type ToGraphView =
  /** `error` is the first syntax error. The graph cannot be edited until it is mended in the text. */
  | { type: 'graph'; nodes: GraphNode[]; edges: GraphEdge[]; unknown: string[]; error?: string }
  | { type: 'study'; study?: GraphStudy; tints?: Tints }
  /** An edit was not made. In `cycle`, each node would cause the next, and the last the first. */
  | { type: 'refused'; message: string; cycle?: string[] }
  | { type: 'working'; task: 'learn' | 'check' }
  /** Follows the `graph` message that holds the added edges. */
  | { type: 'learned'; added: GraphEdge[]; warnings: string[] }
  | { type: 'checked'; tests: IndependenceTest[]; untested: number; warnings: string[] }
  /** Learning or checking ended with no result. Without a message, it was cancelled. */
  | { type: 'stopped'; message?: string };

export const fromGraphViewSchema = z.discriminatedUnion('type', [
  z.object({ type: z.enum(['ready', 'learn', 'check', 'cancel', 'chooseData', 'openText', 'explainAgain']) }),
  z.object({ type: z.literal('edit'), edit: graphEditSchema }),
  z.object({ type: z.literal('selectRow'), row: z.int().min(0) }),
  z.object({ type: z.literal('setGame'), key: z.string() }),
  z.object({ type: z.literal('showChange'), isShown: z.boolean() }),
  z.object({ type: z.literal('saveImage'), svg: z.string() }),
]);
export type FromGraphView = z.infer<typeof fromGraphViewSchema>;
