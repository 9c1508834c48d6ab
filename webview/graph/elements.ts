/** The editor's state as React Flow's nodes and edges. */
import { edgeKey, type GraphEdge } from '../../src/protocol/graph';
import type { CardNode } from './card';
import type { CurveEdge } from './edge';
import { CARD, type Curve } from './geometry';
import { edgesAt, newEdge, onCycle, onEdges, type Spotlight } from './spotlight';
import type { Editor } from './use-editor';

/** React Flow puts ids into selectors unescaped. */
const idOf = encodeURIComponent;

function marksOf(marks: Record<string, unknown>): string {
  return Object.keys(marks)
    .filter((mark) => marks[mark])
    .join(' ');
}

export function spotlightOf(editor: Editor, hovered: string | undefined): Spotlight | undefined {
  const { refusal, finding, draft, node, edge, edges, selected } = editor;
  if (refusal?.cycle) return onCycle(refusal.cycle, edges);
  if (finding) return finding;
  if (draft) {
    const ghosts = node === undefined || node === draft.from ? [] : [newEdge(draft.from, node, draft.kind)];
    return { ...onEdges([]), nodes: [draft.from], ghosts };
  }
  const isHovering = hovered !== undefined && editor.places.has(hovered) && !selected.includes(hovered);
  const names = isHovering ? [hovered] : edge ? [] : selected.length > 1 ? selected : [node];
  const lit = names.flatMap((name) => (name === undefined ? [] : edgesAt(name, edges)));
  return lit.length > 0 ? onEdges(lit) : undefined;
}

export function cardsOf({ faces, places, node, edge, selected }: Editor, spotlight?: Spotlight): CardNode[] {
  const size = { width: CARD.width, height: CARD.height };
  return faces.map((face) => {
    const { name } = face;
    const { x, y } = places.get(name)!;
    const isCurrent = name === node && !edge;
    const [isLit, isGiven] = [spotlight?.nodes.includes(name), spotlight?.given.includes(name)];
    const marks = marksOf({
      current: isCurrent && !(spotlight && spotlight.tone !== 'focus'),
      selected: selected.includes(name),
      [`lit ${spotlight?.tone}`]: isLit,
      given: isGiven,
      faded: spotlight && spotlight.tone !== 'focus' && !isLit && !isGiven,
    });
    return {
      id: idOf(name),
      type: 'card',
      position: { x: x - size.width / 2, y: y - size.height / 2 },
      ...size,
      measured: size,
      selected: selected.includes(name),
      data: { face, marks, isCurrent },
    };
  });
}

export function curvesOf(
  { edges, edge: current, report }: Editor,
  curves: Map<string, Curve>,
  ghosts: GraphEdge[],
  spotlight?: Spotlight,
): CurveEdge[] {
  const proposed = new Set(report?.type === 'learned' ? report.added.map(edgeKey) : []);
  return [...edges, ...ghosts].map((edge, index) => {
    const key = edgeKey(edge);
    const isGhost = index >= edges.length;
    const isLit = isGhost || spotlight?.edges.includes(key);
    const isCurrent = edge === current;
    const marks = marksOf({
      ghost: isGhost,
      [`${spotlight?.tone} lit`]: isLit,
      current: isCurrent,
      proposed: proposed.has(key),
      faded: spotlight && !isLit && !isCurrent,
    });
    return {
      id: `${isGhost ? 'ghost-' : ''}${idOf(key)}`,
      type: 'curve',
      source: idOf(edge.from),
      target: idOf(edge.to),
      selectable: false,
      ariaRole: 'presentation',
      domAttributes: { 'aria-label': undefined, 'aria-roledescription': undefined },
      data: { edge, curve: curves.get(key)!, marks, isCurrent },
    };
  });
}
