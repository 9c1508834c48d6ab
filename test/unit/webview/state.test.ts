import { expect, test } from 'vitest';
import { applyGraphEdit } from '../../../src/causal/text/edit';
import { graphEditSchema } from '../../../src/protocol/graph';
import { facesOf } from '../../../webview/graph/faces';
import { pictureOf } from '../../../webview/graph/picture';
import { gestureEdit, USUAL_SCALE } from '../../../webview/graph/placement';
import { newEdge, onCycle } from '../../../webview/graph/spotlight';
import { INITIAL_STATE, nextState, NO_PLACES, structureOf } from '../../../webview/graph/state';
import { graphMessage } from './graphs';

const show = (text, state = INITIAL_STATE) => nextState(state, graphMessage(text));

test('the first edge moves no node, and nor does undoing it', () => {
  const text = 'dag { a b c d e }';
  const before = show(text);
  const drawing = { nodes: before.graph.nodes, places: before.places, scale: USUAL_SCALE };
  const edit = graphEditSchema.parse(
    gestureEdit(drawing, [{ type: 'addEdge', ...newEdge('e', 'a') }], NO_PLACES),
  );
  const after = show(applyGraphEdit(text, edit), nextState(before, { type: 'sent', moves: NO_PLACES }));
  expect(after.graph.edges).toHaveLength(1);
  for (const [name, { x, y }] of before.places)
    expect(after.places.get(name)).toEqual({ x: expect.closeTo(x), y: expect.closeTo(y) });
  expect(show(text, after).places).toEqual(before.places);
});

test('the scale stays as nodes move, and is chosen anew for another graph', () => {
  const first = show('dag { a [pos="0,0"] b [pos="0.1,0"] }');
  expect(show('dag { a [pos="0,0"] b [pos="9,0"] }', first).scale).toBe(first.scale);
  expect(show('dag { c [pos="0,0"] d [pos="90,0"] }', first).scale).toBeLessThan(first.scale);
});

test('a syntax error keeps the last picture', () => {
  const { graph } = show('dag { a -> "b', show('dag { a -> b -> c }'));
  expect(graph.error).toBeDefined();
  expect(graph.edges).toHaveLength(2);
});

test('a check goes stale with the edges, not with the positions', () => {
  const of = (text) => structureOf(graphMessage(text));
  expect(of('dag { b [pos="1,2"] a -> b [unsettled] }')).toBe(of('dag { a -> b }'));
  expect(of('dag { a <- b }')).not.toBe(of('dag { a -> b }'));
});

test('the ghost of a cycle is the step that the graph lacks', () => {
  const { edges } = graphMessage('dag { a -> b -> c }');
  expect(onCycle(['c', 'a', 'b'], edges).ghosts).toEqual([newEdge('c', 'a')]);
});

const study = { data: 'data.csv', columns: [], target: 'y', row: 0, rowCount: 1, game: 'causal' };
const tints = {
  status: 'done' as const,
  nodes: [
    { name: 'a', cell: '7', value: -2, standardError: 0.1, isRead: true },
    { name: 'g', cell: '', value: 0.5, standardError: 0, isRead: false },
  ],
};

test('cards tell their kind, value and 95% interval', () => {
  const { nodes } = graphMessage('dag { a g [columns="p,q"] u [latent] y typo id }');
  const faces = facesOf(nodes, ['typo'], study, tints);
  expect(faces.map(({ description }) => description)).toEqual([
    'a = 7, attribution −2.00 ±0.20',
    'g, a group of "p" and "q", attribution +0.50, never read by the model',
    'u, latent',
    'y, target',
    'typo, not in the data',
    'id, not a feature',
  ]);
  expect(faces.slice(0, 2).map(({ attribution }) => attribution.share)).toEqual([-1, 0.25]);
});

test('names stay text in the saved picture', () => {
  const { graph, places } = show('dag { a -> "<script>&" }');
  const colours = {
    text: '#000',
    muted: '#555',
    background: '#fff',
    raises: 'red',
    lowers: 'blue',
    neutral: 'purple',
    font: '"Segoe UI"',
  };
  const svg = pictureOf(
    { faces: facesOf(graph.nodes, [], study, tints), edges: graph.edges, places },
    '<b>',
    colours,
  );
  expect(svg).toContain('&#60;script&#62;&#38;');
  expect(svg).toContain('font-family="&#34;Segoe UI&#34;"');
  expect(svg).not.toMatch(/<script|<b>|NaN|undefined|var\(/);
});
