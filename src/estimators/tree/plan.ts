import { sharedArray, sharedCopy } from '../../math/kernel';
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

/** A tree in shared memory, cut into blocks. The arrays have a cell for each node. */
export interface Plan extends Tree {
  depth: number;
  /** The most players on the path to a leaf, and their mean over the leaves. */
  mostPlayers: number;
  meanPlayers: number;
  /** The bit that stands for a branch's player in patterns. A player new to a block takes over the branch's key bit. */
  playerBit: Int8Array;
  /** The bit of a key that has the decision at a branch. */
  keyBit: Int8Array;
  /** The bits of a key that matter from the node down. */
  mask: Int32Array;
}

/** Keys get `keyBits`, or more where a pattern needs them. They are void if `mostPlayers` passes `MOST_KEY_BITS`. */
export function planTree(tree: Tree, splitOwners: Int32Array, playerCount: number, keyBits: number): Plan {
  const nodeCount = tree.split.length;
  const plan: Plan = {
    split: sharedCopy(Int32Array, tree.split),
    pass: sharedCopy(Int32Array, tree.pass),
    fail: sharedCopy(Int32Array, tree.fail),
    value: sharedCopy(Float64Array, tree.value),
    cover: tree.cover && sharedCopy(Float64Array, tree.cover),
    depth: 0,
    mostPlayers: 0,
    meanPlayers: 0,
    playerBit: sharedArray(Int8Array, nodeCount),
    keyBit: sharedArray(Int8Array, nodeCount),
    mask: sharedArray(Int32Array, nodeCount),
  };
  const branchCounts = countBranches(plan);
  const bitOfPlayer = new Int32Array(playerCount).fill(-1);

  /** `pattern` has the bits of the `players` on the path. The node's branches take the key bits from `first` on. */
  const descend = (node: number, depth: number, players: number, pattern: number, first: number): void => {
    const branches = branchCounts[node];
    if (first === FORK && players + branches <= keyBits) first = players;
    plan.mask[node] = first === FORK ? pattern : pattern | (~(-1 << branches) << first);
    if (branches === 0) {
      plan.depth = Math.max(plan.depth, depth);
      plan.mostPlayers = Math.max(plan.mostPlayers, players);
      plan.meanPlayers += players / (branchCounts[0] + 1);
      return;
    }
    const player = splitOwners[plan.split[node]];
    const before = bitOfPlayer[player];
    if (before < 0) {
      bitOfPlayer[player] = first === FORK ? players : first;
      players++;
    }
    plan.keyBit[node] = first;
    plan.playerBit[node] = bitOfPlayer[player];
    pattern |= 1 << bitOfPlayer[player];
    const pass = plan.pass[node];
    descend(pass, depth + 1, players, pattern, first === FORK ? FORK : first + 1);
    descend(
      plan.fail[node],
      depth + 1,
      players,
      pattern,
      first === FORK ? FORK : first + 1 + branchCounts[pass],
    );
    bitOfPlayer[player] = before;
  };
  descend(0, 0, 0, 0, FORK);
  return plan;
}

function countBranches({ split, pass, fail }: Tree): Int32Array {
  const counts = new Int32Array(split.length);
  for (let node = split.length - 1; node >= 0; node--) {
    if (split[node] !== LEAF) counts[node] = 1 + counts[pass[node]] + counts[fail[node]];
  }
  return counts;
}
