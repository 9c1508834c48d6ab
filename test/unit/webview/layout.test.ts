import fc from 'fast-check';
import { expect, test } from 'vitest';
import { boundsOf, CARD, DIRECTIONS, nextCard } from '../../../webview/graph/geometry';
import { layOut, placeNear } from '../../../webview/graph/layout';
import { placeNodes, scaleFor, USUAL_SCALE } from '../../../webview/graph/placement';
import { newEdge } from '../../../webview/graph/spotlight';
import { crosses, untangle } from '../../../webview/graph/untangle';
import { graphMessage, graphs, SAMPLE_TEXT } from './graphs';

const overlap = (places) =>
  [...places.values()].some((a, index, all) =>
    all.slice(0, index).some((b) => Math.abs(a.x - b.x) < CARD.width && Math.abs(a.y - b.y) < CARD.height),
  );

test('a layout puts causes above effects, overlaps no cards, and reopens at its own scale', () => {
  fc.assert(
    fc.property(graphs, ({ names, edges }) => {
      const places = layOut(names, edges);
      expect([...places.keys()].sort()).toEqual(names.toSorted());
      expect(overlap(places)).toBe(false);
      for (const { from, to } of edges) expect(places.get(from).y).toBeLessThan(places.get(to).y);
      const saved = [...places].map(([name, { x, y }]) => ({
        name,
        latent: false,
        position: { x: x / USUAL_SCALE, y: y / USUAL_SCALE },
      }));
      expect(scaleFor(saved)).toBe(USUAL_SCALE);
    }),
    { seed: 1, numRuns: 8 },
  );
});

test('the sample is laid out to fit half a window, the same each time', () => {
  const { nodes, edges } = graphMessage(SAMPLE_TEXT);
  const names = nodes.map(({ name }) => name);
  expect(boundsOf([...layOut(names, edges).values()]).width).toBeLessThanOrEqual(620);
  expect(layOut(names, edges)).toEqual(layOut(names, edges));
});

test('nodes without edges form a grid below the rest, and a cycle is laid out too', () => {
  const places = layOut([...'abcdefgh'], [newEdge('a', 'b'), newEdge('b', 'a')]);
  const loose = [...'cdefgh'].map((name) => places.get(name));
  expect(new Set(loose.map(({ x }) => x)).size).toBe(3);
  expect(new Set(loose.map(({ y }) => y)).size).toBe(2);
  expect(loose[0].y).toBeGreaterThan(Math.max(places.get('a').y, places.get('b').y));
});

test('untangling removes a needless crossing', () => {
  const [a, b, c, d] = [0, 1, 2, 3].map((index) => ({ x: index % 2 ? 100 : -100, y: index < 2 ? 0 : 90 }));
  expect(crosses([a, d], [b, c])).toBe(true);
  untangle(
    [a, b, c, d],
    [
      [a, d],
      [b, c],
    ],
    200,
    200,
  );
  expect(crosses([a, d], [b, c])).toBe(false);
});

test.each([0.01, 0.3, 1, 40, 5000])(
  'positions in units of %f are shown at a size that suits the cards',
  (unit) => {
    const text = `dag { a [pos="0,0"] b [pos="${unit},0"] c [pos="0,${unit}"] d [pos="${unit},${2 * unit}"] }`;
    const { nodes } = graphMessage(text);
    const places = placeNodes(nodes, [], scaleFor(nodes), new Map());
    expect(overlap(places)).toBe(false);
    expect(boundsOf([...places.values()]).width).toBeLessThan(5 * CARD.width);
  },
);

test('new nodes find free places and move no other', () => {
  const { nodes, edges } = graphMessage(SAMPLE_TEXT.replace(/}\s*$/, 'income -> tax -> savings loose }'));
  const places = placeNodes(nodes, edges, USUAL_SCALE, new Map());
  expect(overlap(places)).toBe(false);
  for (const { name, position } of nodes)
    if (position)
      expect(places.get(name)).toEqual({ x: position.x * USUAL_SCALE, y: position.y * USUAL_SCALE });
  const added = placeNear([...'uvwxyz'], [...places.values()], places.get('income'));
  expect(overlap(new Map([...places, ...added]))).toBe(false);
});

test('arrow keys walk a grid by rows and columns, and stop at its sides', () => {
  const places = layOut([...'abcdefghi'], []);
  const from = (name) =>
    Object.values(DIRECTIONS).map((direction) => nextCard(places, places.get(name), direction));
  expect(from('e')).toEqual(['d', 'f', 'b', 'h']);
  expect(from('a')).toEqual([undefined, 'b', undefined, 'd']);
});
