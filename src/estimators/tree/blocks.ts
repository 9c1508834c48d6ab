import { LEAF, type Tree } from '../../models/structure';

/*
 * On the way to a node, a row matters only through its pattern: the players on whose splits it has gone
 * another way. A block is a small subtree. A row's key there is its pattern at the block's top, followed
 * by its decision at each branch inside, and rows with one key get the same values from the whole block.
 */

/** Above the blocks, patterns are passed down. `bit` stands for the split's player in them. */
export interface Fork {
  split: number;
  bit: number;
  pass: Fork | Block;
  fail: Fork | Block;
}

export interface Block {
  /** The player for each bit of a pattern. */
  players: Int32Array;
  /** How many bits of the key the pattern at the top takes. */
  patternBits: number;
  branches: number[];
  leaves: Leaf[];
}

export interface Leaf {
  value: number;
  /** The branches inside the block that lead here: the key's bit for each, and whether it must be set. */
  path: { keyBit: number; fails: number; bit: number }[];
}

/** Larger keys save work for each row, but leave more keys to work out. */
const KEY_BITS = 10;
const MOST_PATTERN_BITS = 20;
/** A row's decisions inside a block are gathered in one byte. */
const MOST_BRANCHES = 8;

export const keyCount = (block: Block): number => 2 ** (block.patternBits + block.branches.length);

/** Cuts a tree into blocks. Undefined if a path has too many players for a pattern. */
export function cutIntoBlocks(
  tree: Tree,
  splitOwners: Int32Array,
): { top: Fork | Block; blocks: Block[] } | undefined {
  const branchCounts = new Int32Array(tree.split.length);
  for (let node = tree.split.length - 1; node >= 0; node--) {
    if (tree.split[node] !== LEAF)
      branchCounts[node] = 1 + branchCounts[tree.pass[node]] + branchCounts[tree.fail[node]];
  }
  const blocks: Block[] = [];
  const cut = (node: number, players: number[]): Fork | Block | undefined => {
    if (players.length > MOST_PATTERN_BITS) return undefined;
    if (branchCounts[node] <= Math.max(0, Math.min(MOST_BRANCHES, KEY_BITS - players.length))) {
      return blocks[blocks.push(makeBlock(tree, node, [...players], splitOwners)) - 1];
    }
    const split = tree.split[node];
    const below = [...players];
    const bit = bitFor(below, splitOwners[split]);
    const pass = cut(tree.pass[node], below);
    const fail = pass && cut(tree.fail[node], below);
    return pass && fail && { split, bit, pass, fail };
  };
  const top = cut(0, []);
  return top && { top, blocks };
}

function bitFor(players: number[], player: number): number {
  if (!players.includes(player)) players.push(player);
  return players.indexOf(player);
}

function makeBlock(tree: Tree, top: number, players: number[], splitOwners: Int32Array): Block {
  const patternBits = players.length;
  const branches: number[] = [];
  const leaves: Leaf[] = [];
  const descend = (node: number, path: Leaf['path']): void => {
    const split = tree.split[node];
    if (split === LEAF) {
      if (tree.value[node] !== 0) leaves.push({ value: tree.value[node], path });
      return;
    }
    const keyBit = patternBits + branches.push(split) - 1;
    const bit = bitFor(players, splitOwners[split]);
    descend(tree.pass[node], [...path, { keyBit, fails: 0, bit }]);
    descend(tree.fail[node], [...path, { keyBit, fails: 1, bit }]);
  };
  descend(top, []);
  return { players: Int32Array.from(players), patternBits, branches, leaves };
}

/** The pattern at a leaf of a row with this key. */
export function patternAt(block: Block, leaf: Leaf, key: number): number {
  let pattern = key & ((1 << block.patternBits) - 1);
  for (const { keyBit, fails, bit } of leaf.path) pattern |= (((key >> keyBit) & 1) ^ fails) << bit;
  return pattern;
}
