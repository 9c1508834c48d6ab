import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Frontier } from '../../../src/causal/frontier';
import { childrenOf, reachedPast } from '../../../src/causal/graph';
import { range } from '../../../src/math/vectors';
import { graphOf, randomGraphs } from '../../support/structural';

const PAPER = graphOf('ZXABC', 'Z->X X->A A->B B->C X<->B');

it.each([
  ['the salary graph', graphOf('AES', 'A->E A->S E->S'), [1, 2], 7],
  ['a chain', graphOf('ABCDEF', 'A->B B->C C->D D->E E->F'), [5], 7],
  ['the synthetic graph of the paper', PAPER, [0, 1, 4], 16],
  ['a model that reads everything', PAPER, range(5), 32],
])('counts the reduced coalitions of %s', (_, graph, reads, expected) => {
  const [frontier, count] = [new Frontier(graph, reads), graph.names.length];
  const keys = range(2 ** count).map((mask) =>
    frontier.reduce(Uint8Array.from(range(count), (node) => (mask >> node) & 1)),
  );
  expect(new Set(keys).size).toBe(expected);
});

it('reduces {Z, X, A, B} to {Z, X, B}', () => {
  const members = Uint8Array.of(1, 1, 1, 1, 0);
  new Frontier(PAPER, [0, 1, 4]).reduce(members);
  expect([...members]).toEqual([1, 1, 0, 1, 0]);
});

it('keeps the members with an open path to the model, as sets and as bitmasks, on up to 100 nodes', () => {
  fc.assert(
    fc.property(randomGraphs(100, 0.05), ({ graph, reads, random }) => {
      const [nodes, children] = [range(graph.names.length), childrenOf(graph)];
      const coalition = new Set(nodes.filter(() => random.next() < 0.5));
      const isOpen = (node) =>
        reads.includes(node) || children[node].some((child) => !coalition.has(child) && isOpen(child));
      const kept = new Set([...coalition].filter(isOpen));
      const reached = reachedPast(graph, reads, coalition);
      expect(new Set([...coalition].filter((node) => reached.has(node)))).toEqual(kept);

      const frontier = new Frontier(graph, reads);
      const members = Uint8Array.from(nodes, (node) => Number(coalition.has(node)));
      const key = frontier.reduce(members);
      expect(new Set(nodes.filter((node) => members[node]))).toEqual(kept);
      expect(frontier.reduce(members)).toBe(key);
      for (const node of kept) expect(frontier.reduce(members.with(node, 0))).not.toBe(key);
    }),
    { seed: 1 },
  );
});
