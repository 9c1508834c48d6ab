import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { CausalGraph } from '../../../src/causal/graph';
import { orderChain } from '../../../src/causal/orders/chain';
import { ordersOf } from '../../../src/causal/orders/orders';
import { binomial } from '../../../src/math/counting';
import { chiSquaredTail } from '../../../src/math/distributions';
import { Random } from '../../../src/math/random';
import { range, sum } from '../../../src/math/vectors';
import { expectClose } from '../../support/numbers';
import { allOrders, graphOf, isAllowed, randomGraph, tangledGraph, weightMatrices } from './orders-truth';

const checkpoint = async () => {};
const count = (graph: CausalGraph) => ordersOf(graph, checkpoint);
const logFactorial = (n: number) => sum(range(n).map((below) => Math.log(below + 1)));
const chain = (from: number, length: number) => range(length - 1).map((at) => [from + at, from + at + 1]);
const zigzag = (length: number) => chain(0, length).map((arrow, at) => (at % 2 ? arrow.reverse() : arrow));
const graphs = fc
  .tuple(fc.integer({ min: 1, max: 7 }), fc.constantFrom(0.2, 0.35, 0.5), fc.nat())
  .map((args) => randomGraph(...args));

describe('counting', () => {
  it('agrees with listing the orders, and so do both forms of the weights', async () => {
    const property = fc.asyncProperty(graphs, async (graph) => {
      const [orders, listed] = [await count(graph), allOrders(graph)];
      expectClose(orders.logCount, Math.log(listed.length), 1e-12);
      const coalitions = (await orders.validCoalitions(Infinity, checkpoint))!;
      const { plus, minus } = weightMatrices(coalitions);
      expectClose(
        [...plus, ...minus].map(sum),
        [...plus, ...minus].map(() => 1),
        1e-12,
      );
      coalitions.members.forEach((members, column) => {
        const size = sum(members);
        const starting = listed.filter((order) => order.slice(0, size).every((node) => members[node]));
        const sharesAt = (place: number) =>
          graph.parents.map(
            (_, node) => starting.filter((order) => order[place] === node).length / listed.length,
          );
        const truth = [sharesAt(size - 1), sharesAt(size)];
        const { share, last, next } = orders.weightsOf(members);
        expectClose(
          [last, next].map((row) => [...row].map((weight) => weight * share)),
          truth,
          1e-12,
        );
        expectClose(
          [plus, minus].map((rows) => rows.map((row) => row[column])),
          truth,
          1e-12,
        );
      });
    });
    await fc.assert(property, { seed: 1, numRuns: 80 });
  });

  it("gives the paper's examples", async () => {
    const small = await count(graphOf(3, [[0, 1]]));
    const weight = ({ share, next }: { share: number; next: Float64Array }, player: number) =>
      share * next[player];
    expectClose(weight(small.weightsOf(Uint8Array.of(1, 0, 0)), 1), 1 / 3, 1e-12);
    expectClose(weight(small.weightsOf(Uint8Array.of(1, 0, 1)), 1), 2 / 3, 1e-12);
    const large = await count(graphOf(9, chain(0, 3)));
    expectClose(Math.exp(large.logCount!), 60480, 1e-12);
    expectClose(weight(large.weightsOf(new Uint8Array(9).fill(1, 0, 6)), 8), 1 / 252, 1e-12);
  });

  it.each([
    ['400 free nodes', graphOf(400, []), logFactorial(400)],
    ['two chains of 40', graphOf(80, [...chain(0, 40), ...chain(40, 40)]), Math.log(binomial(80, 40))],
    // Catalan's number.
    [
      'a ladder of 50',
      graphOf(50, [...chain(0, 25), ...chain(25, 25), ...range(25).map((at) => [at, at + 25])]),
      Math.log(binomial(50, 25) / 26),
    ],
    // Alternating permutations, whose number tends quickly to 2 (2 / pi)^(n + 1) n!.
    ['a zigzag of 40', graphOf(40, zigzag(40)), Math.log(2) + 41 * Math.log(2 / Math.PI) + logFactorial(40)],
    // By hook lengths: a spine with a leaf at each joint.
    [
      'a comb of 200',
      graphOf(200, [...chain(0, 100), ...range(100).map((at) => [at, at + 100])]),
      logFactorial(200) - logFactorial(100) - 100 * Math.log(2),
    ],
  ])('counts %s', async (_, graph, truth) => {
    expectClose((await count(graph)).logCount, truth, 1e-10);
  });

  it('takes no order from confounded or mutual pairs', async () => {
    const graph: CausalGraph = { ...graphOf(3, []), confounded: [[0, 1]], mutual: [[1, 2]] };
    expectClose((await count(graph)).logCount, Math.log(6), 1e-12);
  });

  it('counts a graph once, and again after a cancelled count', async () => {
    const graph = tangledGraph();
    await expect(ordersOf(graph, () => Promise.reject(new Error('Cancelled.')))).rejects.toThrow();
    const orders = await count(graph);
    expect(await count(graph)).toBe(orders);
    expect(orders.logCount).toBeUndefined();
    expect(isAllowed(graph, orders.sampler(new Random(0))())).toBe(true);
  });

  it('does not wait for a count that a paused job began', async () => {
    const graph = tangledGraph();
    await new Promise((paused) => void ordersOf(graph, () => new Promise(() => paused(undefined))));
    await expect(ordersOf(graph, () => Promise.reject(new Error('Reached.')))).rejects.toThrow('Reached.');
  });
});

describe.each([
  ['a cause and a free node', graphOf(3, [[0, 1]])],
  ['a zigzag with twins', graphOf(6, [...zigzag(4), [2, 4], [2, 5]])],
  ['two chains', graphOf(8, [...chain(0, 4), ...chain(4, 4)])],
])('the orders of %s', (_, graph) => {
  it.each(['counts', 'the Markov chain'])('are uniform by %s', async (source) => {
    const random = new Random(0);
    const draw = source === 'counts' ? (await count(graph)).sampler(random) : orderChain(graph, random);
    const seen = new Map(allOrders(graph).map((order) => [order.join(), 0]));
    const expected = 100;
    for (const key of range(expected * seen.size).map(() => draw().join())) seen.set(key, seen.get(key)! + 1);
    const statistic = sum([...seen.values()].map((times) => (times - expected) ** 2 / expected));
    expect(chiSquaredTail(statistic, seen.size - 1)).toBeGreaterThan(1e-3);
  });
});
