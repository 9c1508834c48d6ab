import type { Block, Fork } from './blocks';
import type { Decisions } from './decisions';

/** Works out some rows' keys at each block of a tree, passing their patterns down column by column. */
export class Keys {
  /** One for each depth of the recursion. */
  private readonly patterns: Int32Array[] = [];
  /** A byte for each row, and the same memory as words of four rows. */
  private readonly bytes: Uint8Array;
  private readonly words: Int32Array;

  constructor(private readonly decisions: Decisions) {
    this.words = new Int32Array(Math.ceil(decisions.rowCount / 4));
    this.bytes = new Uint8Array(this.words.buffer);
  }

  /** Calls `visit` with every row's key at each block. The keys last only until it returns. */
  visit(top: Fork | Block, visit: (block: Block, keys: Int32Array) => void): void {
    const descend = (node: Fork | Block, depth: number): void => {
      const patterns = this.patternsAt(depth);
      if ('leaves' in node) {
        this.appendDecisions(patterns, node);
        return visit(node, patterns);
      }
      fork(patterns, this.patternsAt(depth + 1), this.decisions.failures(node.split).bytes, node.bit);
      descend(node.pass, depth + 1);
      descend(node.fail, depth);
    };
    this.patternsAt(0).fill(0);
    descend(top, 0);
  }

  private patternsAt(depth: number): Int32Array {
    return (this.patterns[depth] ??= new Int32Array(this.decisions.rowCount));
  }

  private appendDecisions(patterns: Int32Array, { branches, patternBits }: Block): void {
    const { bytes, words } = this;
    words.fill(0);
    for (let branch = 0; branch < branches.length; branch++) {
      const failed = this.decisions.failures(branches[branch]).words;
      for (let word = 0; word < words.length; word++) words[word] |= failed[word] << branch;
    }
    for (let row = 0; row < patterns.length; row++) patterns[row] |= bytes[row] << patternBits;
  }
}

/** Writes the patterns on the passing side to `passing`, and leaves those on the failing side in place. */
function fork(patterns: Int32Array, passing: Int32Array, failed: Uint8Array, bit: number): void {
  for (let row = 0; row < patterns.length; row++) {
    const pattern = patterns[row];
    passing[row] = pattern | (failed[row] << bit);
    patterns[row] = pattern | ((failed[row] ^ 1) << bit);
  }
}
