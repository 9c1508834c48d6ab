import { sharedArray } from '../../math/kernel';
import { LEAF, type Tree } from '../../models/structure';

/*
 * On the way to a node, a row matters only through its pattern: the players on whose splits it has gone another way.
 * A block is a subtree. A row's key there is its pattern at the block's top, followed by its decision at each branch
 * inside, and rows with one key get the same values from the whole block. Further down, a key drops the decisions of
 * other subtrees, so ever more rows share it. At a leaf only the pattern is left.
 */

/** The sign bit stays clear. */
export const MOST_KEY_BITS = 31;
/** The `keyBit` of a branch above the blocks. */
export const FORK = -1;

/** A tree in shared memory, cut into blocks. Its nodes are numbered in the order of a descent, which suits the cache. */
export interface Plan extends Tree {
  depth: number;
  /** The most players on the path to a leaf, and their mean over the leaves. */
  mostPlayers: number;
  meanPlayers: number;
  /** The bit that stands for a branch's player in patterns. A player new to a block takes over the branch's key bit. */
  playerBit: Int8Array;
  /** The bit of a key that has the decision at a branch. At a block's top, the pattern has the bits below it. */
  keyBit: Int8Array;
  /** The bits of a key that matter from the node down. */
  mask: Int32Array;
}

/** Keys get `keyBits`, or more where a pattern needs them. They are void if `mostPlayers` passes `MOST_KEY_BITS`. */
export function planTree(tree: Tree, splitOwners: Int32Array, playerCount: number, keyBits: number): Plan {
  const branchCounts = countBranches(tree);
  const plan = emptyPlan(2 * branchCounts[0] + 1, tree.cover !== undefined);
  const bitOfPlayer = new Int32Array(playerCount).fill(-1);
  let nodeCount = 0;

  /** `pattern` has the bits of the `players` on the path. The branches from here on take the key bits from `first` on. */
  const copy = (from: number, depth: number, players: number, pattern: number, first: number): number => {
    const node = nodeCount++;
    const branches = branchCounts[from];
    if (first === FORK && (branches === 0 || players + branches <= keyBits)) first = players;
    plan.split[node] = tree.split[from];
    plan.keyBit[node] = first;
    plan.mask[node] = first === FORK ? pattern : pattern | (~(-1 << branches) << first);
    if (plan.cover) plan.cover[node] = tree.cover![from];
    if (branches === 0) {
      plan.value[node] = tree.value[from];
      plan.depth = Math.max(plan.depth, depth);
      plan.mostPlayers = Math.max(plan.mostPlayers, players);
      plan.meanPlayers += players;
      return node;
    }
    const player = splitOwners[tree.split[from]];
    const before = bitOfPlayer[player];
    if (before < 0) {
      bitOfPlayer[player] = first === FORK ? players : first;
      players++;
    }
    plan.playerBit[node] = bitOfPlayer[player];
    pattern |= 1 << bitOfPlayer[player];
    const firstOfPass = first === FORK ? FORK : first + 1;
    const firstOfFail = first === FORK ? FORK : firstOfPass + branchCounts[tree.pass[from]];
    plan.pass[node] = copy(tree.pass[from], depth + 1, players, pattern, firstOfPass);
    plan.fail[node] = copy(tree.fail[from], depth + 1, players, pattern, firstOfFail);
    bitOfPlayer[player] = before;
    return node;
  };
  copy(0, 0, 0, 0, FORK);
  plan.meanPlayers /= branchCounts[0] + 1;
  return plan;
}

function emptyPlan(nodeCount: number, hasCover: boolean): Plan {
  return {
    split: sharedArray(Int32Array, nodeCount),
    pass: sharedArray(Int32Array, nodeCount),
    fail: sharedArray(Int32Array, nodeCount),
    value: sharedArray(Float64Array, nodeCount),
    cover: hasCover ? sharedArray(Float64Array, nodeCount) : undefined,
    playerBit: sharedArray(Int8Array, nodeCount),
    keyBit: sharedArray(Int8Array, nodeCount),
    mask: sharedArray(Int32Array, nodeCount),
    depth: 0,
    mostPlayers: 0,
    meanPlayers: 0,
  };
}

function countBranches({ split, pass, fail }: Tree): Int32Array {
  const counts = new Int32Array(split.length);
  for (let node = split.length - 1; node >= 0; node--) {
    if (split[node] !== LEAF) counts[node] = 1 + counts[pass[node]] + counts[fail[node]];
  }
  return counts;
}
