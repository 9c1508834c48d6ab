import fc from 'fast-check';
import { expect, test } from 'vitest';
import { edgeKey } from '../../../src/protocol/graph';
import { CARD, clearance, distance, partOf, pointOn } from '../../../webview/graph/geometry';
import { GAP, pointsAlong, routeEdges } from '../../../webview/graph/routes';
import { newEdge } from '../../../webview/graph/spotlight';
import { INITIAL_STATE, nextState } from '../../../webview/graph/state';
import { strokesOf } from '../../../webview/graph/strokes';
import { graphMessage, SAMPLE_TEXT } from './graphs';

const coordinate = fc.integer({ min: -600, max: 600 });
const point = fc.record({ x: coordinate, y: coordinate });
const origin = { x: 0, y: 0 };
const placesOf = (places) => new Map<string, typeof origin>(Object.entries(places));
const isUnder = ({ x, y }, card) =>
  Math.abs(x - card.x) < CARD.width / 2 - 3 && Math.abs(y - card.y) < CARD.height / 2 - 3;

test('clearance is the distance to a rounded card', () => {
  expect(clearance({ x: CARD.width / 2 + 5, y: 3 }, origin)).toBe(5);
  expect(clearance(origin, origin)).toBe(-CARD.height / 2);
  expect(clearance({ x: CARD.width / 2, y: CARD.height / 2 }, origin)).toBeCloseTo(
    CARD.radius * (Math.SQRT2 - 1),
  );
});

test('a part of a curve lies on the curve', () => {
  const time = fc.double({ min: 0, max: 1, noNaN: true });
  fc.assert(
    fc.property(fc.tuple(point, point, point, point), time, time, time, (curve, start, end, share) => {
      const onWhole = pointOn(curve, start + share * (end - start));
      expect(distance(pointOn(partOf(curve, start, end), share), onWhole)).toBeLessThan(1e-9);
    }),
    { seed: 1 },
  );
});

test('an edge runs from border to border', () => {
  const apart = point.filter(({ x, y }) => Math.abs(x) > CARD.width + 20 || Math.abs(y) > CARD.height + 20);
  fc.assert(
    fc.property(apart, fc.constantFrom('cause', 'confounded', 'mutual'), (b, kind) => {
      const [curve] = routeEdges([newEdge('a', 'b', kind)], placesOf({ a: origin, b })).values();
      expect(clearance(curve[0], origin)).toBeCloseTo(GAP, 0);
      expect(clearance(curve[3], b)).toBeCloseTo(GAP, 0);
    }),
    { seed: 1 },
  );
});

test.each([
  ['column', { x: 0, y: 92 }],
  ['row', { x: 184, y: 0 }],
  ['diagonal', { x: 184, y: 92 }],
])('an edge goes round a card in its %s', (_, middle) => {
  const places = placesOf({ a: origin, middle, b: { x: 2 * middle.x, y: 2 * middle.y } });
  const [curve] = routeEdges([newEdge('a', 'b')], places).values();
  expect(pointsAlong(curve, 2).some((along) => isUnder(along, middle))).toBe(false);
});

test('an arrow and confounding on one pair keep apart, and a ghost moves no edge', () => {
  const places = placesOf({ a: origin, b: { x: 0, y: 92 } });
  const [arrow, arc] = routeEdges([newEdge('a', 'b')], places, [newEdge('a', 'b', 'confounded')]).values();
  expect(distance(pointOn(arrow, 0.5), pointOn(arc, 0.5))).toBeGreaterThan(12);
  expect([...routeEdges([newEdge('a', 'b')], places).values()]).toEqual([arrow]);
});

test('no edge of the sample passes under a card', () => {
  const { graph, places } = nextState(INITIAL_STATE, graphMessage(SAMPLE_TEXT));
  const curves = routeEdges(graph.edges, places);
  for (const edge of graph.edges)
    for (const [name, card] of places)
      expect(
        pointsAlong(curves.get(edgeKey(edge)), 2).some((along) => isUnder(along, card)),
        `${edgeKey(edge)} ${name}`,
      ).toBe(false);
});

test.each([
  ['cause', 1],
  ['confounded', 2],
  ['mutual', 0],
] as const)('a %s edge has %i heads, also between cards that coincide', (kind, count) => {
  const [curve] = routeEdges([newEdge('a', 'b', kind)], placesOf({ a: origin, b: origin })).values();
  const { line, heads } = strokesOf(curve, kind);
  expect(heads.split('Z')).toHaveLength(count + 1);
  expect(line + heads).not.toContain('NaN');
});
