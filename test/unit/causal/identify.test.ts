import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Identifier } from '../../../src/causal/identify';
import { range } from '../../../src/math/vectors';
import { InputError } from '../../../src/protocol/errors';
import { graphOf, randomGraphs } from '../../support/structural';

function passes(check) {
  try {
    check();
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

it.each([
  ['a bow', 'XMY', 'X->M M->Y X<->M', [2], false],
  ['the front door', 'XMY', 'X->M M->Y X<->Y', [0, 1, 2], true],
  ['an instrument', 'ZXY', 'Z->X X->Y X<->Y', [2], false],
  ['a bow that the model cannot see', 'XMY', 'X->M X<->M X->Y', [0, 2], true],
  ['the napkin', 'WRXY', 'W->R R->X X->Y W<->X W<->Y', [3], true],
  ['the napkin, all of it read', 'WRXY', 'W->R R->X X->Y W<->X W<->Y', [0, 1, 2, 3], false],
])('judges %s', (_, names, edges, reads, identifiable) => {
  expect(passes(() => new Identifier(graphOf(names, edges), reads).checkAll())).toBe(identifiable);
});

it('names the coalition and the confounded nodes', () => {
  expect(() => new Identifier(graphOf('XM', 'X->M X<->M'), [1]).checkAll()).toThrow(
    /setting "X" is not identifiable.*"X" <-> "M"/,
  );
});

it('refuses an edge without direction', () => {
  expect(() => new Identifier(graphOf('AB', 'A--B'), [0])).toThrow(/"A" -- "B".*group/);
});

it('finds by single nodes what trying every coalition finds', () => {
  fc.assert(
    fc.property(randomGraphs(7, 0.35, 0.25), ({ graph, reads }) => {
      const nodes = range(graph.names.length);
      const every = range(2 ** nodes.length).every((mask) =>
        passes(() =>
          new Identifier(graph, reads).identify(new Set(nodes.filter((node) => (mask >> node) & 1))),
        ),
      );
      expect(passes(() => new Identifier(graph, reads).checkAll())).toBe(every);
    }),
    { seed: 1, numRuns: 300 },
  );
});
