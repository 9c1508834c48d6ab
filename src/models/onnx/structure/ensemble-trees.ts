import { LEAF, type Split, type Tree } from '../../structure';
import type { EnsembleNodes } from './ensemble-nodes';

/** A branch as a split on one of the ensemble's features, with its children. */
interface Branch extends Omit<Split, 'signal'> {
  pass: number;
  fail: number;
}

/** Nodes may share children, and unfolding those can grow without bound. */
const MOST_NODES_IN_A_TREE = 5_000_000;

/**
 * The trees of the sum over targets of weight x target. `splitIndex` gives a split on a feature its number.
 * Undefined if a tree is too large to unfold.
 */
export function ensembleTrees(
  nodes: EnsembleNodes,
  targetWeights: Map<number, number>,
  splitIndex: (feature: number, test: Omit<Split, 'signal'>) => number,
): Tree[] | undefined {
  const values = new Float64Array(nodes.modes.length);
  nodes.leaves.nodes.forEach((node, leaf) => {
    values[node] += nodes.leaves.weights[leaf] * (targetWeights.get(nodes.leaves.targets[leaf]) ?? 0);
  });

  const trees: Tree[] = [];
  for (const root of nodes.roots) {
    // Breadth first: `order` grows as children are found, and a node's place in it is its new number.
    const order = [root];
    const branches: (Branch | undefined)[] = [];
    for (const node of order) {
      const branch = nodes.modes[node] === 'LEAF' ? undefined : readBranch(nodes, node);
      branches.push(branch);
      if (branch && order.push(branch.pass, branch.fail) > MOST_NODES_IN_A_TREE) return undefined;
    }
    // Most trees of a multiclass booster belong to other classes.
    if (order.every((node) => values[node] === 0)) continue;

    const tree: Tree = {
      split: new Int32Array(order.length).fill(LEAF),
      pass: new Int32Array(order.length),
      fail: new Int32Array(order.length),
      value: new Float64Array(order.length),
    };
    let next = 1;
    branches.forEach((branch, index) => {
      tree.value[index] = values[order[index]];
      if (!branch) return;
      const { threshold, members, missingPasses } = branch;
      tree.split[index] = splitIndex(nodes.features[order[index]], { threshold, members, missingPasses });
      tree.pass[index] = next++;
      tree.fail[index] = next++;
    });
    trees.push(tree);
  }
  return trees;
}

/** Rewrites each of the seven comparisons as "at most" or "one of", swapping the children where needed. */
function readBranch(nodes: EnsembleNodes, node: number): Branch {
  const mode = nodes.modes[node];
  const value = nodes.thresholds[node];
  const missingIsTrue = nodes.missingIsTrue[node] === 1 || mode === 'BRANCH_NEQ';
  const isSwapped = mode === 'BRANCH_GT' || mode === 'BRANCH_GTE' || mode === 'BRANCH_NEQ';
  const branch: Branch = {
    threshold: mode === 'BRANCH_LT' || mode === 'BRANCH_GTE' ? justBelow(value) : value,
    members: mode === 'BRANCH_EQ' || mode === 'BRANCH_NEQ' ? [value] : nodes.members.get(node),
    missingPasses: missingIsTrue !== isSwapped,
    pass: isSwapped ? nodes.whenFalse[node] : nodes.whenTrue[node],
    fail: isSwapped ? nodes.whenTrue[node] : nodes.whenFalse[node],
  };
  // A categorical split is exported as a chain of equality tests that all lead to one child.
  const continuesChain = (next: number): boolean =>
    nodes.modes[next] === 'BRANCH_EQ' &&
    nodes.features[next] === nodes.features[node] &&
    nodes.whenTrue[next] === branch.pass;
  while (mode === 'BRANCH_EQ' && continuesChain(branch.fail)) {
    branch.members?.push(nodes.thresholds[branch.fail]);
    branch.missingPasses ||= nodes.missingIsTrue[branch.fail] === 1;
    branch.fail = nodes.whenFalse[branch.fail];
  }
  return branch;
}

const double = new Float64Array(1);
const doubleBits = new BigInt64Array(double.buffer);

/** The largest double below `value`, so that x < value exactly when x <= justBelow(value). */
function justBelow(value: number): number {
  if (value === 0) return -Number.MIN_VALUE;
  double[0] = value;
  doubleBits[0] += value > 0 ? -1n : 1n;
  return double[0];
}
