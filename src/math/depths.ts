/**
 * For each node of a directed graph, the number of edges on the longest path that ends there. It is Infinity on a
 * cycle and after one. Nodes are numbered from 0, and other children are passed over.
 */
export function depthsOf(count: number, childrenOf: (node: number) => readonly number[]): Float64Array {
  const waiting = new Int32Array(count);
  for (let node = 0; node < count; node++) for (const child of childrenOf(node)) waiting[child]++;
  const depths = new Float64Array(count);
  const ready = [...waiting.keys()].filter((node) => waiting[node] === 0);
  for (const node of ready) {
    for (const child of childrenOf(node)) {
      depths[child] = Math.max(depths[child], depths[node] + 1);
      if (--waiting[child] === 0) ready.push(child);
    }
  }
  return depths.map((depth, node) => (waiting[node] > 0 ? Infinity : depth));
}
