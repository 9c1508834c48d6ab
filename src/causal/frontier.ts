import { type CausalGraph, topologicalOrder } from './graph';

/** Equal for equal coalitions of one graph. */
export type CoalitionKey = number | string;

/**
 * Reduces a coalition to the members that reach a node in `reads` by a directed path through no other member.
 * Setting the rest as well changes nothing (Parafita et al., Theorem 4.7). Bitmasks make it quick.
 */
export class Frontier {
  private readonly childrenFirst: number[];
  private readonly readMask: Int32Array;
  private readonly parentMasks: Int32Array[];
  private readonly reached: Int32Array;
  private readonly kept: Int32Array;

  constructor(graph: CausalGraph, reads: readonly number[]) {
    const maskOf = (nodes: readonly number[]): Int32Array => {
      const mask = new Int32Array(Math.ceil(graph.names.length / 32));
      for (const node of nodes) mask[node >> 5] |= 1 << (node & 31);
      return mask;
    };
    this.childrenFirst = topologicalOrder(graph).reverse();
    this.readMask = maskOf(reads);
    this.parentMasks = graph.parents.map(maskOf);
    this.reached = maskOf([]);
    this.kept = maskOf([]);
  }

  /** Clears the flags of needless members in the run that begins at `start`, and names what is left. */
  reduce(members: Uint8Array, start = 0): CoalitionKey {
    const { reached, kept } = this;
    for (let word = 0; word < reached.length; word++) {
      reached[word] = this.readMask[word];
      kept[word] = 0;
    }
    for (const node of this.childrenFirst) {
      const bit = 1 << (node & 31);
      if ((reached[node >> 5] & bit) === 0) members[start + node] = 0;
      else if (members[start + node]) kept[node >> 5] |= bit;
      else for (let word = 0; word < reached.length; word++) reached[word] |= this.parentMasks[node][word];
    }
    return kept.length === 1 ? kept[0] : kept.join();
  }
}
