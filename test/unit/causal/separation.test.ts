import { describe, expect, it } from 'vitest';
import { randomGraph } from '../../../bench/discovery';
import { arrowsOf, unsettledArrows } from '../../../src/causal/equivalence';
import { reachable } from '../../../src/causal/graph';
import { toCausalGraph } from '../../../src/causal/projection';
import { Separation } from '../../../src/causal/separation';
import { parseGraph } from '../../../src/causal/text/parse';
import { Random } from '../../../src/math/random';
import { range } from '../../../src/math/vectors';

const graphOf = (text, names, nodeOf?) => toCausalGraph(parseGraph(`dag { ${text} }`), [...names], nodeOf);
const subsetsOf = (list) =>
  range(2 ** list.length).map((mask) => list.filter((_, place) => (mask >> place) & 1));
const pairsOf = (list) => list.flatMap((a) => list.filter((b) => a < b).map((b) => [a, b]));

function edgesOf(graph) {
  const write = (pairs, sign) => pairs.map((pair) => pair.map((node) => graph.names[node]).join(sign));
  return [...write(arrowsOf(graph), '>'), ...write(graph.confounded, '<>'), ...write(graph.mutual, '-')].join(
    ' ',
  );
}

/** Lauritzen's criterion: no path in the moral graph of the ancestors. */
function morallySeparated({ parents }, a, b, given) {
  const neighbours = parents.map(() => []);
  for (const node of reachable(parents, [a, b, ...given])) {
    const family = [node, ...parents[node]].filter((member) => !given.includes(member));
    for (const member of family) neighbours[member].push(...family);
  }
  return !reachable(neighbours, [a]).has(b);
}

describe('toCausalGraph', () => {
  it.each([
    ['a -> b', 'cba', 'a>b'],
    ['a -> y -> z -> b', 'ab', 'a>b'],
    ['u [latent] u -> {a v} v -> b', 'ab', 'a<>b'],
    ['a -> y <- b', 'ab', ''],
    ['a <-> u -> b  u <-> v -> c', 'abc', 'a<>b b<>c'],
    ['a -- b  b -> a  b -- c', 'abc', 'b>a b-c'],
    ['a -> u -- b', 'ab', 'a>b'],
    ['a -- u -- b', 'ab', 'a<>b a-b'],
    ['g [columns="a,b"] g -> c  d -> a', 'gcd', 'd>g g>c'],
    ['g [columns="a,b"] g -> c', 'abc', 'a>c b>c a<>b'],
  ])('projects %j onto %j', (text, names, edges) => expect(edgesOf(graphOf(text, names))).toBe(edges));

  it('merges nodes, and refuses a cycle that comes of it', () => {
    const nodeOf = (name) => name[0];
    expect(edgesOf(graphOf('a1 -> a2 -> b', 'ab', nodeOf))).toBe('a>b');
    expect(() => graphOf('a1 -> b -> a2', 'ab', nodeOf)).toThrow('"a" -> "b" -> "a"');
  });

  it('refuses a latent node that is a column in use', () => {
    expect(() => graphOf('a [latent]', 'ab')).toThrow(/"a" as latent/);
  });
});

describe('Separation', () => {
  it('agrees on a projection with the moral graph of the whole, and lists every separable pair', () => {
    for (const seed of range(100)) {
      const whole = randomGraph(8, 2.5, new Random(seed));
      const shown = range(5 + (seed % 2));
      const text = arrowsOf(whole).map(([from, to]) => `x${from} -> x${to}`);
      const separation = new Separation(graphOf(text.join(' '), whole.names.slice(0, shown.length)));
      const separable = pairsOf(shown).filter(([a, b]) => {
        const sets = subsetsOf(shown.filter((node) => node !== a && node !== b));
        const truth = sets.map((given) => morallySeparated(whole, a, b, given));
        expect(sets.map((given) => separation.separates(a, b, given))).toEqual(truth);
        return truth.includes(true);
      });
      const claims = separation.independences();
      expect(claims.map(({ pair }) => pair.toSorted()).sort()).toEqual(separable);
      for (const { pair, given } of claims)
        expect(subsetsOf(given).filter((set) => morallySeparated(whole, ...pair, set))).toEqual([given]);
    }
  });

  it('reads mutual edges as a feedback loop', () => {
    const separation = new Separation(graphOf('a -> b -- c -- d -> e', 'abcde'));
    expect(separation.separates(1, 3, [2])).toBe(false);
    expect(separation.separates(0, 2, [1])).toBe(false);
    expect(separation.separates(0, 4, [3])).toBe(true);
  });
});

describe('unsettledArrows', () => {
  const collidersOf = (parents) =>
    JSON.stringify(
      parents.map((list) =>
        pairsOf(list.toSorted()).filter(([a, b]) => !parents[a].includes(b) && !parents[b].includes(a)),
      ),
    );

  it('finds the arrows that some equivalent graph reverses', () => {
    for (const seed of range(400)) {
      const random = new Random(seed);
      const graph = randomGraph(5, 2.8, random);
      const arrows = arrowsOf(graph);
      const known = arrows.filter(() => random.next() < 0.2);
      const reversible = new Set();
      for (const flipped of subsetsOf(arrows.filter((arrow) => !known.includes(arrow)))) {
        const parents = graph.parents.map(() => []);
        for (const arrow of arrows) {
          const [from, to] = flipped.includes(arrow) ? arrow.toReversed() : arrow;
          parents[to].push(from);
        }
        if (parents.some((list, node) => reachable(parents, list).has(node))) continue;
        if (collidersOf(parents) === collidersOf(graph.parents))
          flipped.forEach((arrow) => reversible.add(arrow));
      }
      expect(unsettledArrows(graph, known)).toEqual(arrows.filter((arrow) => reversible.has(arrow)));
    }
  });

  it('takes no collider from a confounded pair', () => {
    expect(unsettledArrows(graphOf('a -> c <- b  a <-> b', 'abc'))).toHaveLength(2);
  });
});
