import type { NodeProto } from 'onnx-buf';
import { attribute, numbersOf } from '../attributes';

/** An ensemble's nodes in one numbering, whichever operator stores them. */
export interface EnsembleNodes {
  roots: number[];
  /** `LEAF`, or a comparison such as `BRANCH_LEQ`. */
  modes: string[];
  features: number[];
  thresholds: number[];
  /** The sets of `BRANCH_MEMBER` nodes. */
  members: Map<number, number[]>;
  whenTrue: number[];
  whenFalse: number[];
  missingIsTrue: number[];
  /** Leaf `nodes[i]` adds `weights[i]` to `targets[i]`. */
  leaves: { nodes: number[]; targets: number[]; weights: number[] };
}

export function readEnsembleNodes(node: NodeProto): EnsembleNodes {
  return node.opType === 'TreeEnsemble' ? readCompact(node) : readClassic(node);
}

/** `TreeEnsembleRegressor` and `TreeEnsembleClassifier` name a node by its tree's id and its own. */
function readClassic(node: NodeProto): EnsembleNodes {
  const treeIds = numbersOf(node, 'nodes_treeids');
  // Ids mostly count up from zero. An array is quick then, and serves as a dictionary otherwise.
  const trees: number[][] = [];
  const roots: number[] = [];
  numbersOf(node, 'nodes_nodeids').forEach((id, index) => {
    if (!trees[treeIds[index]]) {
      trees[treeIds[index]] = [];
      roots.push(index);
    }
    trees[treeIds[index]][id] = index;
  });
  const locate = (name: string, owners: number[]): number[] =>
    numbersOf(node, name).map((id, index) => trees[owners[index]]?.[id] ?? -1);

  const leaf = node.opType === 'TreeEnsembleClassifier' ? 'class' : 'target';
  return {
    roots,
    modes: modesOf(node),
    features: numbersOf(node, 'nodes_featureids'),
    thresholds: numbersOf(node, 'nodes_values'),
    members: new Map(),
    whenTrue: locate('nodes_truenodeids', treeIds),
    whenFalse: locate('nodes_falsenodeids', treeIds),
    missingIsTrue: numbersOf(node, 'nodes_missing_value_tracks_true'),
    leaves: {
      nodes: locate(`${leaf}_nodeids`, numbersOf(node, `${leaf}_treeids`)),
      targets: numbersOf(node, `${leaf}_ids`),
      weights: numbersOf(node, `${leaf}_weights`),
    },
  };
}

/** Decoding a text for each node would take longer than all the rest. */
function modesOf(node: NodeProto): string[] {
  const known: { bytes: Uint8Array; mode: string }[] = [];
  return (attribute(node, 'nodes_modes')?.strings ?? []).map((bytes) => {
    for (const other of known) if (haveSameBytes(other.bytes, bytes)) return other.mode;
    const mode = Buffer.from(bytes).toString();
    if (known.length <= COMPACT_MODES.length) known.push({ bytes, mode });
    return mode;
  });
}

function haveSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

const COMPACT_MODES = ['LEQ', 'LT', 'GTE', 'GT', 'EQ', 'NEQ', 'MEMBER'].map((mode) => `BRANCH_${mode}`);

/** `TreeEnsemble` (ai.onnx.ml 5) numbers branches and leaves apart. Here the leaves follow the branches. */
function readCompact(node: NodeProto): EnsembleNodes {
  const branchModes = numbersOf(node, 'nodes_modes').map((code) => COMPACT_MODES[code]);
  const weights = numbersOf(node, 'leaf_weights');
  const children = (side: string): number[] => {
    const isLeaf = numbersOf(node, `nodes_${side}leafs`);
    return numbersOf(node, `nodes_${side}nodeids`).map(
      (id, index) => id + isLeaf[index] * branchModes.length,
    );
  };

  // The sets stand in one list, in the order of their nodes, each closed by a NaN.
  const sets: number[][] = [[]];
  for (const value of numbersOf(node, 'membership_values')) {
    if (Number.isNaN(value)) sets.push([]);
    else sets[sets.length - 1].push(value);
  }
  const setNodes = branchModes.flatMap((mode, index) => (mode === 'BRANCH_MEMBER' ? [index] : []));
  return {
    roots: numbersOf(node, 'tree_roots'),
    modes: [...branchModes, ...weights.map(() => 'LEAF')],
    features: numbersOf(node, 'nodes_featureids'),
    thresholds: numbersOf(node, 'nodes_splits'),
    members: new Map(setNodes.map((index, set) => [index, sets[set]])),
    whenTrue: children('true'),
    whenFalse: children('false'),
    missingIsTrue: numbersOf(node, 'nodes_missing_value_tracks_true'),
    leaves: {
      nodes: weights.map((_, leaf) => branchModes.length + leaf),
      targets: numbersOf(node, 'leaf_targetids'),
      weights,
    },
  };
}
