/** A causal graph as its file states it, and the edits that a view may ask for. */
import * as z from 'zod';
import { InputError } from './errors';
import { quote } from './words';

const name = z.string().min(1);
const position = z.object({ x: z.number(), y: z.number() });
const ends = { from: name, to: name };
/** `a -> b`, `a <-> b` and `a -- b`. */
const edgeKind = z.enum(['cause', 'confounded', 'mutual']);

const singleEditSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('addNodes'),
    nodes: z.array(z.object({ name, position: position.optional(), latent: z.boolean().optional() })),
  }),
  z.object({ type: z.literal('removeNode'), name }),
  z.object({ type: z.literal('moveNodes'), nodes: z.array(z.object({ name, position })) }),
  z.object({ type: z.literal('addEdge'), ...ends, kind: edgeKind, unsettled: z.boolean().optional() }),
  z.object({ type: z.literal('removeEdge'), ...ends, kind: edgeKind }),
  z.object({ type: z.literal('reverseEdge'), ...ends }),
  z.object({ type: z.literal('settleEdge'), ...ends }),
  z.object({ type: z.literal('group'), name, members: z.array(name).min(1) }),
  z.object({ type: z.literal('ungroup'), name }),
]);

export const graphEditSchema = z.discriminatedUnion('type', [
  ...singleEditSchema.options,
  z.object({ type: z.literal('batch'), edits: z.array(singleEditSchema) }),
]);

export type SingleGraphEdit = z.infer<typeof singleEditSchema>;
export type GraphEdit = z.infer<typeof graphEditSchema>;
export type EdgeKind = z.infer<typeof edgeKind>;
export type Position = z.infer<typeof position>;

/** Offsets into the text, the end excluded. */
export interface TextRange {
  start: number;
  end: number;
}

export interface GraphNode {
  name: string;
  position?: Position;
  latent: boolean;
  /** For a group: the columns that it plays as one. */
  columns?: string[];
}

export interface GraphEdge {
  from: string;
  to: string;
  kind: EdgeKind;
  /** The data could not tell which way this arrow points. */
  unsettled: boolean;
}

export interface GraphProblem {
  message: string;
  severity: 'error' | 'warning';
  range: TextRange;
}

/** Each node and each edge comes once, in the order of its first mention. */
export interface GraphDocument {
  nodes: (GraphNode & { ranges: TextRange[] })[];
  edges: (GraphEdge & { range: TextRange })[];
  problems: GraphProblem[];
}

/** The same for two mentions of one edge. Only arrows have a direction. */
export function edgeKey({ from, to, kind }: Omit<GraphEdge, 'unsettled'>): string {
  return JSON.stringify(kind === 'cause' || from < to ? [from, kind, to] : [to, kind, from]);
}

/** `"a" -> "b" -> "a"`. */
export function cycleText(cycle: string[]): string {
  return [...cycle, cycle[0]].map(quote).join(' -> ');
}

export class CycleError extends InputError {
  /** Each node of `cycle` causes the next, and the last causes the first. */
  constructor(
    readonly cycle: string[],
    cause = 'This would close a cycle',
  ) {
    super(`${cause}: ${cycleText(cycle)}. Remove or reverse one of these arrows.`);
  }
}
