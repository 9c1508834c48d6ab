/** The graph as an SVG file that needs no style sheet. */
import { edgeKey, type GraphEdge, type Position } from '../../src/protocol/graph';
import type { Theme } from '../charts/theme';
import { type Face, tintOpacity } from './faces';
import { boundsOf, CARD, type Curve, type Places } from './geometry';
import { pointsAlong, routeEdges } from './routes';
import { strokesOf } from './strokes';

type Colours = Pick<Theme, 'text' | 'muted' | 'background' | 'raises' | 'lowers' | 'neutral' | 'font'>;

const MARGIN = 24;
const INSET = 10;
/** A generous mean width of a letter, in ems: the viewer's font is not known. */
const LETTER = 0.6;

function escape(text: string): string {
  // XML has no way to write control characters.
  return text.replace(/\p{Cc}/gu, ' ').replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function tag(name: string, attributes: Record<string, string | number | undefined>, content = ''): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined
      ? ''
      : ` ${key}="${escape(String(typeof value === 'number' ? +value.toFixed(2) : value))}"`,
  );
  return `<${name}${written.join('')}>${content}</${name}>`;
}

function fitted(text: string, width: number, size: number): string {
  const [letters, most] = [[...text], Math.max(2, Math.floor(width / (LETTER * size)))];
  return escape(letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : text);
}

function drawEdge({ kind, unsettled }: GraphEdge, curve: Curve, colours: Colours): string {
  const { line, heads } = strokesOf(curve, kind);
  const colour = kind === 'confounded' ? colours.neutral : colours.muted;
  const dashes = kind === 'confounded' ? '5 4' : unsettled ? '1 4' : undefined;
  return tag(
    'g',
    { stroke: colour, 'stroke-linecap': 'round', 'stroke-linejoin': 'round' },
    tag('path', { d: line, fill: 'none', 'stroke-width': 1.4, 'stroke-dasharray': dashes }) +
      tag('path', { d: heads, fill: unsettled ? colours.background : colour }),
  );
}

function drawCard(face: Face, { x, y }: Position, colours: Colours): string {
  const { name, kind, detail, attribution, isUnread, members, description } = face;
  const { width, height, radius } = CARD;
  const share = attribution?.share ?? 0;
  const tone = share > 0 ? colours.raises : colours.lowers;
  const shape = { width, height, rx: kind === 'latent' ? height / 2 : radius };
  const border = {
    stroke: kind === 'target' ? colours.text : tintOpacity(share) > 0.02 ? tone : colours.muted,
    'stroke-opacity': attribution ? 0.4 + 0.6 * Math.abs(share) : 1,
    'stroke-width': kind === 'target' ? 2 : 1,
    'stroke-dasharray': kind === 'latent' || kind === 'unknown' ? '4 3' : isUnread ? '1 2' : undefined,
  };
  const number = `${attribution?.text ?? ''} ${attribution?.interval ?? ''}`.trim();
  const room = width - 2 * INSET;
  const start = attribution ? { x: INSET } : { x: width / 2, 'text-anchor': 'middle' };
  const parts = [
    tag('title', {}, escape(description)),
    tag('rect', { ...shape, fill: colours.background }),
    tag('rect', { ...shape, ...border, fill: tone, 'fill-opacity': tintOpacity(share) }),
    tag(
      'text',
      { ...start, y: detail || number ? 19 : 27, 'font-size': 12, 'font-weight': 600 },
      fitted(members ? `${name} (${members})` : name, room, 12),
    ),
    tag('text', { ...start, y: 35, opacity: 0.75 }, fitted(detail, room - number.length * LETTER * 10, 10)),
    tag('text', { x: width - INSET, y: 35, 'text-anchor': 'end' }, escape(number)),
  ];
  return tag('g', { transform: `translate(${x - width / 2} ${y - height / 2})` }, parts.join(''));
}

export function pictureOf(
  { faces, edges, places }: { faces: Face[]; edges: GraphEdge[]; places: Places },
  caption: string,
  colours: Colours,
): string {
  const curves = routeEdges(edges, places);
  const bounds = boundsOf(
    [...places.values()],
    [...curves.values()].flatMap((curve) => pointsAlong(curve, 20)),
  );
  const width = Math.ceil(Math.max(bounds.width, caption.length * LETTER * 10) + 2 * MARGIN);
  const height = Math.ceil(bounds.height + (caption ? 3 : 2) * MARGIN);
  const [x, y] = [Math.round(bounds.x + (bounds.width - width) / 2), Math.round(bounds.y - MARGIN)];
  const parts = [
    tag('rect', { x, y, width, height, fill: colours.background }),
    ...edges.map((edge) => drawEdge(edge, curves.get(edgeKey(edge))!, colours)),
    ...faces.map((face) => drawCard(face, places.get(face.name)!, colours)),
    tag(
      'text',
      { x: x + width / 2, y: y + height - 16, 'text-anchor': 'middle', fill: colours.muted },
      escape(caption),
    ),
  ];
  const text = { fill: colours.text, 'font-family': colours.font, 'font-size': 10.5 };
  const frame = {
    xmlns: 'http://www.w3.org/2000/svg',
    width,
    height,
    viewBox: [x, y, width, height].join(' '),
  };
  return `${tag('svg', { ...frame, ...text }, `\n${parts.join('\n')}\n`)}\n`;
}
