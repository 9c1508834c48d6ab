import type { ColumnBins } from '../../learn/trees/bins';

/** One level of an oblivious tree, all of whose nodes ask the same question. */
export interface Cut {
  column: number;
  /** 1 for each bin that goes right. */
  sides: Uint8Array;
}

/** A tree of depth two. Its leaf is numbered by the answers, as binary digits. */
export interface ObliviousTree {
  cuts: Cut[];
  /** One run of outputs for each leaf. */
  values: Float64Array;
}

export const LEAVES = 4;

export function leavesOf(cuts: Cut[], columns: ColumnBins[], leaves: Uint8Array): Uint8Array {
  leaves.fill(0);
  for (const { column, sides } of cuts) {
    const { bins } = columns[column];
    for (let row = 0; row < leaves.length; row++) leaves[row] = 2 * leaves[row] + sides[bins[row]];
  }
  return leaves;
}

export function addLeafValues(leaves: Uint8Array, values: Float64Array, scores: Float64Array): void {
  const outputs = values.length / LEAVES;
  for (let output = 0; output < outputs; output++) {
    for (let row = 0; row < leaves.length; row++)
      scores[row * outputs + output] += values[leaves[row] * outputs + output];
  }
}

/** Adds the trees to the scores of the first rows of `columns`, in place. */
export function addTrees(
  trees: ObliviousTree[],
  columns: ColumnBins[],
  scores: Float64Array,
  outputs: number,
): Float64Array {
  const leaves = new Uint8Array(scores.length / outputs);
  for (const { cuts, values } of trees) addLeafValues(leavesOf(cuts, columns, leaves), values, scores);
  return scores;
}
