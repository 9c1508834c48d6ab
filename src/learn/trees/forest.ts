import { Random } from '../../math/random';
import { range, sum } from '../../math/vectors';
import { emptyRows, type Rows } from '../../models/rows';
import type { Features } from './bins';
import { Grower, type GrownTree, type GrowthRules } from './grow';
import { addPredictions } from './tree';

export interface ForestOptions extends Partial<Omit<GrowthRules, 'ridge'>> {
  treeCount?: number;
  /** Rows of weight zero are left out. */
  weights?: Float64Array;
  /** Each tree gets this share of the rows, drawn without replacement. The default is a bootstrap sample. */
  rowShare?: number;
  seed?: number;
  checkpoint?: () => Promise<void>;
}

/** It lists each row of its sample once, however often it was drawn. */
export interface BaggedTree extends GrownTree {
  /** For each of `rows`, its weight times the number of its draws. */
  weights: Float64Array;
}

export interface Forest {
  outputs: number;
  trees: BaggedTree[];
}

/** Breiman's random forest, with one row of `targets` for each row. Several outputs should share a scale. */
export async function fitForest(
  features: Features,
  targets: Rows,
  options: ForestOptions = {},
): Promise<Forest> {
  const trees: BaggedTree[] = [];
  for (const tree of growTrees(features, targets, options)) {
    trees.push(tree);
    await options.checkpoint?.();
  }
  return { outputs: targets.width, trees };
}

/** The trees of that forest one by one, for a caller that need not keep them. */
export function* growTrees(features: Features, targets: Rows, options: ForestOptions): Generator<BaggedTree> {
  const { treeCount = 100, depth = Infinity, leastLeafRows = 5, rowShare, seed = 0 } = options;
  const { count, width: outputs, cells } = targets;
  const columnsPerSplit = options.columnsPerSplit ?? Math.ceil(features.columns.length / 3);
  const given = options.weights ?? new Float64Array(count).fill(1);
  const usable = range(count).filter((row) => given[row] > 0);
  // Sums of squares around a distant zero would round the gains away.
  const centre = range(outputs).map(
    (output) => sum(usable.map((row) => cells[row * outputs + output])) / usable.length,
  );

  const [weights, weighted] = [new Float64Array(count), new Float64Array(cells.length)];
  const grower = new Grower(
    features,
    { outputs, weights, weighted },
    { depth, leastLeafRows, columnsPerSplit, ridge: 0 },
  );
  for (let index = 0; index < treeCount; index++) {
    const random = new Random(seed, index);
    const picks =
      rowShare === undefined
        ? usable.map(() => random.below(usable.length))
        : random.sample(usable.length, Math.ceil(rowShare * usable.length));
    weights.fill(0);
    for (const pick of picks) weights[usable[pick]] += given[usable[pick]];
    const rows = new Int32Array(usable.filter((row) => weights[row] > 0));
    for (const row of rows) {
      for (let output = 0; output < outputs; output++) {
        weighted[row * outputs + output] = weights[row] * (cells[row * outputs + output] - centre[output]);
      }
    }
    const tree = grower.grow(rows, random);
    for (let at = 0; at < tree.values.length; at++) tree.values[at] += centre[at % outputs];
    yield { ...tree, weights: new Float64Array(rows).map((row) => weights[row]) };
  }
}

/** A forest that predicts each class's probability. Squared error on class flags is the Gini impurity. */
export function fitClassForest(
  features: Features,
  labels: ArrayLike<number>,
  classCount: number,
  options: ForestOptions = {},
): Promise<Forest> {
  const flags = emptyRows(labels.length, classCount);
  for (let row = 0; row < labels.length; row++) flags.cells[row * classCount + labels[row]] = 1;
  const columnsPerSplit = Math.ceil(Math.sqrt(features.columns.length));
  return fitForest(features, flags, { columnsPerSplit, leastLeafRows: 1, ...options });
}

/** One run of outputs for each row. */
export function predictForest({ trees, outputs }: Forest, rows: Rows): Float64Array {
  return addPredictions(trees, rows, new Float64Array(rows.count * outputs)).map(
    (total) => total / trees.length,
  );
}

/** Which of `count` training rows the tree's sample left out. */
export function outOfBagRows(tree: GrownTree, count: number): number[] {
  const inBag = new Uint8Array(count);
  for (const row of tree.rows) inBag[row] = 1;
  return range(count).filter((row) => !inBag[row]);
}
