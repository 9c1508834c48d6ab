/** The page's state in one place: the graph, where the user is in it, and the way to change it. */
import { createContext, type RefObject, useContext, useMemo, useReducer, useRef, useState } from 'react';
import {
  type EdgeKind,
  edgeKey,
  type GraphEdge,
  type GraphNode,
  type SingleGraphEdit,
} from '../../src/protocol/graph';
import type { FromGraphView, ToGraphView } from '../../src/protocol/messages/graph-view';
import { post, useMessages } from '../host';
import { type Face, facesOf } from './faces';
import type { Places } from './geometry';
import { gestureEdit, USUAL_SCALE } from './placement';
import type { Spotlight } from './spotlight';
import { type GraphState, INITIAL_STATE, nextState, NO_PLACES } from './state';

export const send: (message: FromGraphView) => void = post;

/** What the user is doing. None of it is in the file. */
export interface Interaction {
  /** The node that keys act on, or from which the current edge was reached. */
  node?: string;
  /** The key of the current edge. */
  edge?: string;
  selected: string[];
  /** Where nodes are while they are being moved. */
  held: Places;
  /** What a drag from a handle draws. */
  pen: EdgeKind;
  /** An edge that is being drawn by keyboard or by clicks. It ends at the current node. */
  draft?: { from: string; kind: EdgeKind };
  finding?: Spotlight;
  dialog?: 'add' | 'group' | 'help';
  /** Counts the requests to fit the graph into view. */
  fits: number;
}

export interface Editor extends Omit<GraphState, 'sent' | 'scale'>, Omit<Interaction, 'edge'> {
  nodes: GraphNode[];
  edges: GraphEdge[];
  faces: Face[];
  edge?: GraphEdge;
  isLocked: boolean;
  canvas: RefObject<HTMLDivElement | null>;
  update: (changes: Partial<Interaction> | ((before: Interaction) => Partial<Interaction>)) => void;
  /** Sends one gesture, which one undo takes back. */
  edit: (edits: SingleGraphEdit[], moves?: Places) => void;
  dismiss: (what: 'refusal' | 'report') => void;
}

/** The change that leaves nothing current or selected. */
export const NOWHERE = { node: undefined, edge: undefined, selected: [], draft: undefined };

const NO_GRAPH = { nodes: [], edges: [], unknown: [] };
const IDLE: Interaction = { selected: [], held: NO_PLACES, pen: 'cause', fits: 0 };

export function useEditorState(): Editor {
  const [state, dispatch] = useReducer(nextState, INITIAL_STATE);
  const [interaction, setInteraction] = useState(IDLE);
  const canvas = useRef<HTMLDivElement>(null);
  useMessages<ToGraphView>(dispatch);

  const { graph, study, tints, sent, scale = USUAL_SCALE } = state;
  const { nodes, edges, unknown }: Pick<NonNullable<typeof graph>, keyof typeof NO_GRAPH> = graph ?? NO_GRAPH;
  const { held, node, edge, selected, draft } = interaction;
  const faces = useMemo(() => facesOf(nodes, unknown, study, tints), [nodes, unknown, study, tints]);
  const places = useMemo(
    () =>
      new Map([...state.places].map(([name, place]) => [name, held.get(name) ?? sent.get(name) ?? place])),
    [state.places, sent, held],
  );
  const isLocked = graph?.error !== undefined;
  const update: Editor['update'] = (changes) =>
    setInteraction((before) => ({
      ...before,
      ...(typeof changes === 'function' ? changes(before) : changes),
    }));

  return {
    ...state,
    ...interaction,
    nodes,
    edges,
    faces,
    places,
    isLocked,
    canvas,
    // An undo or an edit to the text may take away what these name.
    node: node !== undefined && places.has(node) ? node : undefined,
    edge: edges.find((found) => edgeKey(found) === edge),
    selected: selected.filter((name) => places.has(name)),
    draft: draft && places.has(draft.from) && !isLocked ? draft : undefined,
    update,
    edit(edits, moves = NO_PLACES) {
      update({ held: NO_PLACES, draft: undefined });
      if (isLocked) return;
      dispatch({ type: 'sent', moves });
      send({ type: 'edit', edit: gestureEdit({ nodes, places, scale }, edits, moves) });
    },
    dismiss: (what) => dispatch({ type: 'dismiss', what }),
  };
}

export const EditorContext = createContext<Editor | undefined>(undefined);

export function useEditor(): Editor {
  return useContext(EditorContext)!;
}
