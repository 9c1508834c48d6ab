import {
  Background,
  ConnectionMode,
  type OnConnectEnd,
  type OnNodesChange,
  ReactFlow,
  SelectionMode,
  useConnection,
  useReactFlow,
} from '@xyflow/react';
import { type ReactElement, useMemo, useState } from 'react';
import { edgeKey, type Position } from '../../src/protocol/graph';
import { Card, type CardNode, CURRENT_ID } from './card';
import { drawEdge } from './commands';
import { CurvedEdge, type CurveEdge, DraggedEdge } from './edge';
import { cardsOf, curvesOf, spotlightOf } from './elements';
import { CARD, cardAt, readingOrder } from './geometry';
import { routeEdges } from './routes';
import { newEdge } from './spotlight';
import { NOWHERE, useEditor } from './use-editor';
import { LEAST_ZOOM, useFraming } from './use-framing';
import { useKeys } from './use-keys';

const NODE_TYPES = { card: Card };
const EDGE_TYPES = { curve: CurvedEdge };
const SELECTION_KEYS = ['Control', 'Meta', 'Shift'];

const nameOf = ({ id }: { id: string }): string => decodeURIComponent(id);
const cardCentre = ({ x, y }: Position): Position => ({ x: x + CARD.width / 2, y: y + CARD.height / 2 });

/** The graph itself. It is one stop for Tab, and keys move a cursor within it. */
export function Canvas(): ReactElement {
  const editor = useEditor();
  const { edges, places, node, edge, draft, pen, tints, isLocked, canvas, update, edit, dismiss } = editor;
  const flow = useReactFlow();
  const isConnecting = useConnection(({ inProgress }) => inProgress);
  const [hovered, setHovered] = useState<string>();

  const spotlight = isConnecting ? undefined : spotlightOf(editor, hovered);
  const ghosts = (spotlight?.ghosts ?? []).filter(({ from, to }) => places.has(from) && places.has(to));
  const curves = useMemo(
    () => routeEdges(edges, places, ghosts),
    [edges, places, ghosts.map(edgeKey).join()],
  );
  const { release, zoom } = useFraming(editor, curves);
  useKeys(editor, zoom);

  const changeNodes: OnNodesChange<CardNode> = (changes) => {
    for (const change of changes.toArray()) {
      if (change.type === 'position' && change.position && change.dragging) {
        const place = cardCentre(change.position);
        update(({ held }) => ({ held: new Map(held).set(nameOf(change), place) }));
      } else if (change.type === 'select') {
        const name = nameOf(change);
        update(({ selected }) => ({
          selected: [...selected.filter((other) => other !== name), ...(change.selected ? [name] : [])],
          ...(change.selected && { node: name, edge: undefined }),
        }));
      }
    }
  };
  const drop = (_: unknown, __: unknown, dragged: CardNode[]): void =>
    edit([], new Map(dragged.map((card) => [nameOf(card), cardCentre(card.position)])));
  const connect: OnConnectEnd = (event, { fromNode }) => {
    const { clientX, clientY } = 'changedTouches' in event ? event.changedTouches[0] : event;
    const to = cardAt(places, flow.screenToFlowPosition({ x: clientX, y: clientY }));
    if (fromNode && to !== undefined)
      drawEdge(editor, newEdge(nameOf(fromNode), to, event.shiftKey ? 'confounded' : pen));
  };

  return (
    <div
      ref={canvas}
      className={`canvas ${isConnecting || draft ? 'drawing' : ''} ${isLocked ? 'locked' : ''} ${edges.length === 0 ? 'edgeless' : ''}`}
      data-status={tints?.status}
      tabIndex={0}
      role="application"
      aria-label="Causal graph. Arrow keys go from node to node, and the question mark lists all keys."
      aria-activedescendant={edge || node !== undefined ? CURRENT_ID : undefined}
      onFocus={({ relatedTarget, target }) => {
        const isByTab = relatedTarget && target === canvas.current && target.matches(':focus-visible');
        if (isByTab && !edge) update((before) => ({ node: before.node ?? readingOrder(places)[0] }));
      }}
      onPointerDownCapture={() => dismiss('refusal')}
    >
      <ReactFlow<CardNode, CurveEdge>
        role="presentation"
        nodes={cardsOf(editor, spotlight)}
        edges={curvesOf(editor, curves, ghosts, spotlight)}
        nodeTypes={NODE_TYPES}
        edgeTypes={EDGE_TYPES}
        onNodesChange={changeNodes}
        onNodeDragStop={drop}
        onNodeClick={(_, card) =>
          draft
            ? drawEdge(editor, newEdge(draft.from, nameOf(card), draft.kind))
            : update({ node: nameOf(card), edge: undefined })
        }
        onNodeMouseEnter={(_, card) => (draft ? update({ node: nameOf(card) }) : setHovered(nameOf(card)))}
        onNodeMouseLeave={() => setHovered(undefined)}
        onEdgeClick={(_, { data }) => update({ ...NOWHERE, edge: edgeKey(data!.edge) })}
        onPaneClick={() => update(NOWHERE)}
        onMove={(event) => event && release()}
        onConnectStart={() => update(NOWHERE)}
        onConnectEnd={connect}
        connectionLineComponent={DraggedEdge}
        connectionMode={ConnectionMode.Loose}
        connectionRadius={0}
        connectOnClick={false}
        nodesDraggable={!isLocked}
        nodesConnectable={!isLocked}
        nodeDragThreshold={3}
        selectionMode={SelectionMode.Partial}
        multiSelectionKeyCode={SELECTION_KEYS}
        minZoom={LEAST_ZOOM}
        zoomOnDoubleClick={false}
        nodesFocusable={false}
        edgesFocusable={false}
        disableKeyboardA11y
        deleteKeyCode={null}
        panActivationKeyCode={null}
        attributionPosition="top-right"
      >
        <Background gap={24} size={1.2} />
      </ReactFlow>
    </div>
  );
}
