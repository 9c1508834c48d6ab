import type { ConnectionLineComponentProps, Edge, EdgeProps } from '@xyflow/react';
import { useConnection } from '@xyflow/react';
import { type ReactElement, useEffect, useState } from 'react';
import type { EdgeKind, GraphEdge } from '../../src/protocol/graph';
import { CURRENT_ID } from './card';
import { describeEdge } from './faces';
import { between, cardAt, type Curve, pointOn } from './geometry';
import { routeEdges } from './routes';
import { newEdge } from './spotlight';
import { strokesOf } from './strokes';
import { useEditor } from './use-editor';

export type CurveEdge = Edge<{ edge: GraphEdge; curve: Curve; marks: string; isCurrent: boolean }, 'curve'>;

export function Strokes({ curve, kind }: { curve: Curve; kind: EdgeKind }): ReactElement {
  const { line, heads } = strokesOf(curve, kind);
  return (
    <>
      <path className="reach" d={line} />
      <path className="stroke" d={line} />
      <path className="heads" d={heads} />
    </>
  );
}

export function CurvedEdge({ data }: EdgeProps<CurveEdge>): ReactElement {
  const { edge, curve, marks, isCurrent } = data!;
  const { x, y } = pointOn(curve, 0.45);
  const sign = marks.includes('ghost cycle') ? '×' : edge.unsettled ? '?' : undefined;
  return (
    <g
      id={isCurrent ? CURRENT_ID : undefined}
      className={`edge ${edge.kind} ${edge.unsettled ? 'unsettled' : ''} ${marks}`}
      role="img"
      aria-roledescription="edge"
      aria-label={describeEdge(edge)}
    >
      <title>{describeEdge(edge)}</title>
      <Strokes curve={curve} kind={edge.kind} />
      {sign && (
        <g className="sign" transform={`translate(${x} ${y})`}>
          <circle r={6.5} />
          <text>{sign}</text>
        </g>
      )}
    </g>
  );
}

/** Shift may have gone down before the drag began, so the mouse is asked too. */
function useShift(): boolean {
  const [isDown, setIsDown] = useState(false);
  useEffect(() => {
    const stop = new AbortController();
    for (const type of ['mousemove', 'keydown', 'keyup'] as const)
      window.addEventListener(type, ({ shiftKey }) => setIsDown(shiftKey), { signal: stop.signal });
    return () => stop.abort();
  }, []);
  return isDown;
}

/** Follows the pointer from a handle, and over another card shows the edge that letting go would draw. */
export function DraggedEdge({ fromNode, fromX, fromY }: ConnectionLineComponentProps): ReactElement {
  const { places, pen } = useEditor();
  const kind = useShift() ? 'confounded' : pen;
  const start = { x: fromX, y: fromY };
  const end = useConnection().to ?? start;
  const [from, to] = [decodeURIComponent(fromNode.id), cardAt(places, end)];
  const [curve]: Iterable<Curve> =
    to === undefined || to === from
      ? [[start, between(start, end, 1 / 3), between(start, end, 2 / 3), end]]
      : routeEdges([newEdge(from, to, kind)], places).values();
  return (
    <g className={`edge ${kind} ghost focus`}>
      <Strokes curve={curve} kind={kind} />
    </g>
  );
}
