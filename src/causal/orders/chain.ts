import type { Random } from '../../math/random';
import { range } from '../../math/vectors';
import { type CausalGraph, childrenOf, topologicalOrder } from '../graph';

/** The first order waits for this many times the sweeps that part two later ones. */
const WARM_UP = 10;

/**
 * A Markov chain whose orders tend to uniform. Each node has a time in [0, 1], drawn again and again between
 * its last parent's and its first child's. Every allowed order takes up the same volume of such times.
 */
export function orderChain(graph: CausalGraph, random: Random): () => number[] {
  const { parents } = graph;
  const children = childrenOf(graph);
  const count = parents.length;
  const times = new Float64Array(count);
  const depths = new Int32Array(count);
  topologicalOrder(graph).forEach((node, place) => {
    times[node] = (place + 1) / (count + 1);
    depths[node] = 1 + Math.max(0, ...parents[node].map((parent) => depths[parent]));
  });
  // Times diffuse along a path, in sweeps that grow with the square of its length, and between full layers.
  const sweeps = Math.ceil((count + Math.max(...depths) ** 2) / 2);

  const sweep = (): void => {
    for (let node = 0; node < count; node++) {
      let earliest = 0;
      let latest = 1;
      for (const parent of parents[node]) earliest = Math.max(earliest, times[parent]);
      for (const child of children[node]) latest = Math.min(latest, times[child]);
      times[node] = earliest + random.next() * (latest - earliest);
    }
  };
  let wait = WARM_UP * sweeps;
  return () => {
    for (; wait > 0; wait--) sweep();
    wait = sweeps;
    return range(count).sort((a, b) => times[a] - times[b] || depths[a] - depths[b]);
  };
}
