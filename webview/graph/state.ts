/** What the extension has told the page, and the moves that it has yet to confirm. */
import { edgeKey, type GraphEdge, type GraphNode } from '../../src/protocol/graph';
import type { GraphStudy, Tints, ToGraphView } from '../../src/protocol/messages/graph-view';
import type { Places } from './geometry';
import { placeNodes, scaleFor, USUAL_SCALE } from './placement';

type Message<Type> = Extract<ToGraphView, { type: Type }>;

export interface GraphState {
  /** Undefined until the extension has answered. */
  graph?: Message<'graph'>;
  places: Places;
  /** Fixed by the first positions that are read or written. */
  scale?: number;
  /** Moves that were sent. They are shown until the answer comes. */
  sent: Places;
  study?: GraphStudy;
  tints?: Tints;
  refusal?: Message<'refused'>;
  /** What became of the last Learn or Check. */
  report?: Message<'working' | 'learned' | 'checked' | 'stopped'>;
  /** The graph on which that task started. */
  reportedOn?: string;
}

export type GraphEvent =
  ToGraphView | { type: 'sent'; moves: Places } | { type: 'dismiss'; what: 'refusal' | 'report' };

export const NO_PLACES: Places = new Map();
export const INITIAL_STATE: GraphState = { places: NO_PLACES, sent: NO_PLACES };

/** The same for two graphs that differ only in how they are drawn. */
export function structureOf({ nodes, edges }: { nodes: GraphNode[]; edges: GraphEdge[] }): string {
  const described = nodes.map(({ name, latent, columns }) => JSON.stringify([name, latent, columns]));
  return [...described, ...edges.map(edgeKey)].sort().join();
}

function receiveGraph(state: GraphState, message: Message<'graph'>): GraphState {
  const settled = { ...state, sent: NO_PLACES, refusal: undefined };
  // Half-typed text yields half a graph, so the picture from before the fault stays.
  if (message.error !== undefined && state.graph?.nodes.length)
    return { ...settled, graph: { ...state.graph, error: message.error } };

  const { nodes } = message;
  const names = new Set(nodes.map(({ name }) => name));
  const edges = message.edges.filter(({ from, to }) => from !== to && names.has(from) && names.has(to));
  const isAnother = !nodes.some(({ name }) => state.places.has(name) || state.sent.has(name));
  const scale = (isAnother ? undefined : state.scale) ?? scaleFor(nodes);
  const places = placeNodes(nodes, edges, scale ?? USUAL_SCALE, state.places);

  const { report } = state;
  const keys = new Set(edges.map(edgeKey));
  const isUndone =
    report?.type === 'learned' &&
    report.added.length > 0 &&
    !report.added.some((edge) => keys.has(edgeKey(edge)));
  return { ...settled, graph: { ...message, edges }, scale, places, report: isUndone ? undefined : report };
}

export function nextState(state: GraphState, event: GraphEvent): GraphState {
  switch (event.type) {
    case 'graph':
      return receiveGraph(state, event);
    case 'study':
      return { ...state, study: event.study, tints: event.tints };
    case 'refused':
      return { ...state, refusal: event, sent: NO_PLACES };
    case 'working':
      return {
        ...state,
        report: event,
        refusal: undefined,
        reportedOn: state.graph && structureOf(state.graph),
      };
    case 'learned':
    case 'checked':
      return { ...state, report: event };
    case 'stopped':
      return { ...state, report: event.message === undefined ? undefined : event };
    case 'sent':
      return {
        ...state,
        scale: state.scale ?? USUAL_SCALE,
        sent: new Map([...state.sent, ...event.moves]),
        refusal: undefined,
      };
    case 'dismiss':
      return { ...state, [event.what]: undefined };
  }
}
