import { logAdd } from '../../math/logistic';
import type { Random } from '../../math/random';
import { range, sum } from '../../math/vectors';
import { type CausalGraph, reachable } from '../graph';

/** The end of the order from which a tangle is undone. Keeping to one end leaves far fewer sets to count. */
type End = 'first' | 'last';

/** How the orders of some nodes are made from those of fewer nodes. */
export interface Split {
  nodes: number[];
  logCount: number;
  /** Unrelated blocks interleave freely, consecutive ones follow each other, and of cases one holds. */
  kind: 'unrelated' | 'consecutive' | 'cases';
  blocks: Split[];
}

/** Work is measured in pairs of nodes compared, which unlike time gives the same verdict everywhere. */
const WORK_PER_SLICE = 1e6;
const MOST_WORK = 3e7;
const WORK_PER_SET = 400;
const MOST_REMEMBERED = 2e5;

/** Counts the orders in which every node comes after its ancestors, for any subset of the nodes. */
export class OrderCounter {
  /** `precedes[a][b]` is 1 if `a` is an ancestor of `b`. */
  private readonly precedes: Uint8Array[];
  /** Twins have the same ancestors and descendants. Each node's first twin names its family. */
  private readonly families: number[];
  private readonly logFactorials = [0];
  private readonly remembered = new Map<string, Split>();
  private workLeft = Infinity;

  constructor({ parents }: CausalGraph) {
    const ancestors = parents.map((list) => reachable(parents, list));
    this.precedes = parents.map((_, node) => Uint8Array.from(ancestors, (set) => +set.has(node)));
    const kin = this.precedes.map((row, node) =>
      row.map((after, other) => after + 2 * +ancestors[node].has(other)).join(''),
    );
    this.families = kin.map((relatives) => kin.indexOf(relatives));
    parents.forEach((_, count) => this.logFactorials.push(this.logFactorials[count] + Math.log(count + 1)));
  }

  /** Undefined if the graph is too tangled to count. Each try takes up what the last one remembered. */
  async splitAll(checkpoint: () => Promise<void>): Promise<Split | undefined> {
    const nodes = range(this.precedes.length);
    const end = this.ends(nodes, 'first').length < this.ends(nodes, 'last').length ? 'first' : 'last';
    const most = MOST_WORK + 16 * nodes.length ** 2;
    for (let work = 0, slice = WORK_PER_SLICE; work < most; work += slice) {
      const learned = this.remembered.size;
      this.workLeft = slice;
      const whole = this.trySplit(nodes, end);
      this.workLeft = Infinity;
      if (whole) return whole;
      // In a large graph one slice may not reach the bottom.
      if (this.remembered.size === learned) slice *= 2;
      await checkpoint();
    }
    this.remembered.clear();
    return undefined;
  }

  /** The logarithm of the number of orders of `nodes`, which rise. */
  logCount(nodes: number[], end: End): number {
    return this.split(nodes, end).logCount;
  }

  /** For every node, the share of the orders of `nodes` in which it stands at the given end. */
  endShares(nodes: number[], end: End): Float64Array {
    const shares = new Float64Array(this.precedes.length);
    const visit = ({ kind, blocks, nodes: own, logCount }: Split, share: number): void => {
      if (own.length === 1) shares[own[0]] = share;
      else if (kind === 'consecutive') visit(blocks[end === 'first' ? 0 : blocks.length - 1], share);
      else if (kind === 'unrelated')
        for (const block of blocks) visit(block, (share * block.nodes.length) / own.length);
      else
        for (const node of this.ends(own, end))
          shares[node] = share * Math.exp(this.logCount(without(own, node), end) - logCount);
    };
    visit(this.split(nodes, end), 1);
    return shares;
  }

  /** One of the orders of all nodes, each with the same chance. */
  draw(whole: Split, random: Random): number[] {
    // The cases let one twin stand for its family, so the twins are dealt their places afresh.
    const twins = this.families.map((): number[] => []);
    for (const node of random.shuffle([...whole.nodes])) twins[this.families[node]].push(node);
    return drawOrder(whole, random).map((node) => twins[this.families[node]].pop()!);
  }

  private split(nodes: number[], end: End): Split {
    if (this.remembered.size > MOST_REMEMBERED) this.remembered.clear();
    return this.trySplit(nodes, end)!;
  }

  private trySplit(nodes: number[], end: End): Split | undefined {
    if (nodes.length < 2) return { nodes, logCount: 0, kind: 'unrelated', blocks: [] };
    const key = end + String.fromCharCode(...nodes);
    const known = this.remembered.get(key);
    if (known) return known;
    if ((this.workLeft -= WORK_PER_SET + nodes.length ** 2) < 0) return undefined;
    const split = this.splitIntoBlocks(nodes, end);
    if (split) this.remembered.set(key, split);
    return split;
  }

  private splitIntoBlocks(nodes: number[], end: End): Split | undefined {
    const { logFactorials, precedes } = this;
    const unrelated = this.linkedSets(nodes, 1);
    const kind = unrelated.length > 1 ? 'unrelated' : 'consecutive';
    const sets =
      kind === 'unrelated' ? unrelated : this.linkedSets(nodes, 0).sort(([a], [b]) => 1 - 2 * precedes[a][b]);
    if (sets.length === 1) return this.splitIntoCases(nodes, end);

    const blocks = sets.map((set) => this.trySplit(set, end));
    if (!blocks.every((block) => block !== undefined)) return undefined;
    const interleavings =
      kind === 'unrelated'
        ? logFactorials[nodes.length] - sum(sets.map((set) => logFactorials[set.length]))
        : 0;
    return { nodes, kind, blocks, logCount: interleavings + sum(blocks.map(({ logCount }) => logCount)) };
  }

  /** One case for each node that can stand at the end. */
  private splitIntoCases(nodes: number[], end: End): Split | undefined {
    const ends = this.ends(nodes, end);
    const cases: Split[] = [];
    for (const node of ends) {
      const twins = ends.filter((other) => this.families[other] === this.families[node]);
      if (node !== twins[0]) continue;
      const rest = this.trySplit(without(nodes, node), end);
      if (!rest) return undefined;
      const blocks =
        end === 'first' ? [this.trySplit([node], end)!, rest] : [rest, this.trySplit([node], end)!];
      cases.push({ nodes, kind: 'consecutive', blocks, logCount: rest.logCount + Math.log(twins.length) });
    }
    const logCount = cases.reduce((total, { logCount }) => logAdd(total, logCount), -Infinity);
    return { nodes, kind: 'cases', blocks: cases, logCount };
  }

  private ends(nodes: number[], end: End): number[] {
    const { precedes } = this;
    return nodes.filter(
      (node) => !nodes.some((other) => (end === 'first' ? precedes[other][node] : precedes[node][other])),
    );
  }

  /** The connected sets when two nodes are linked if they are related (1), or if they are not (0). */
  private linkedSets(nodes: number[], related: 0 | 1): number[][] {
    const { precedes } = this;
    const sets: number[][] = [];
    const left = [...nodes];
    while (left.length > 0) {
      const set = [left.pop()!];
      for (const node of set) {
        let kept = 0;
        for (const other of left) {
          if ((precedes[node][other] | precedes[other][node]) === related) set.push(other);
          else left[kept++] = other;
        }
        left.length = kept;
      }
      sets.push(set.length === nodes.length ? nodes : set.sort((a, b) => a - b));
    }
    return sets;
  }
}

const without = (nodes: number[], node: number): number[] => nodes.filter((other) => other !== node);

function drawOrder({ nodes, kind, blocks, logCount }: Split, random: Random): number[] {
  if (nodes.length < 2) return [...nodes];
  if (kind === 'cases') {
    let left = random.next();
    const chosen = blocks.find((block) => (left -= Math.exp(block.logCount - logCount)) < 0);
    return drawOrder(chosen ?? blocks[0], random);
  }
  const orders = blocks.map((block) => drawOrder(block, random));
  const turns: number[][] = [];
  for (const order of orders) for (let left = order.length; left > 0; left--) turns.push(order);
  if (kind === 'unrelated') random.shuffle(turns);
  return turns.map((order) => order.shift()!);
}
