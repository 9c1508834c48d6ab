import { binFeatures, type Features } from '../../learn/trees/bins';
import { fitForest, type ForestOptions } from '../../learn/trees/forest';
import { type GrownTree, rowsIn } from '../../learn/trees/grow';
import { range } from '../../math/vectors';
import { emptyRows, type Rows } from '../../models/rows';
import { codingOf } from './coding';
import type { Variable } from './variables';

export const GROVE_COUNT = 5;
const GROWTH = { depth: 6, leastLeafRows: 5, rowShare: 0.6, columnsPerSplit: Infinity };
const BINS = 32;
/** Only the best predictors of a variable get trees of their own. */
const MOST_PREDICTORS = 24;
/** About what the best of many cuts gains by chance, in variances of the node, for one output. */
const CHANCE_GAIN = 5;

/** A split that predicts one variable from another, with the splits worth making after it. */
export interface Fork {
  tree: GrownTree;
  node: number;
  /** The variable split on. */
  predictor: number;
  /** The variance that it explains. */
  strength: number;
  children: (Fork | undefined)[];
  /** One bit for each reference row that goes right. Whoever needs it first fills it in. */
  rightRows: Int32Array | undefined;
}

/** The roots of trees that predict one variable: one from all other variables, and one from each. */
export type Grove = Fork[];

/** For each variable, several groves grown on different samples of the rows. */
export async function growGroves(
  variables: Variable[],
  seed: number,
  checkpoint: () => Promise<void>,
): Promise<Grove[][]> {
  const table = emptyRows(variables[0].values.length, variables.length);
  variables.forEach(({ values }, column) =>
    values.forEach((value, row) => (table.cells[row * table.width + column] = value)),
  );
  const categorical = variables.map(({ kind }) => kind === 'category');
  const features = binFeatures(table, categorical, BINS);
  const groves: Grove[][] = [];
  for (const [target, variable] of variables.entries()) {
    const others = range(variables.length).filter((other) => other !== target);
    groves.push(await grovesFor(features, others, targetsOf(variable), seed, checkpoint));
  }
  return groves;
}

async function grovesFor(
  { rows, columns }: Features,
  others: number[],
  targets: Rows,
  seed: number,
  checkpoint: () => Promise<void>,
): Promise<Grove[]> {
  const groves = range(GROVE_COUNT).map((): Grove => []);
  if (targets.width === 0) return groves;
  const grow = async (predictors: number[], changes: ForestOptions): Promise<(Fork | undefined)[]> => {
    // Growing reads the bins alone, so the rows can keep all their columns.
    const features = { rows, columns: predictors.map((predictor) => columns[predictor]) };
    const options = { ...GROWTH, treeCount: GROVE_COUNT, seed, checkpoint, ...changes };
    const { trees } = await fitForest(features, targets, options);
    return trees.map((tree) => forkAt(tree, 0, predictors, targets));
  };
  const stumps: Fork[] = [];
  for (const other of others) {
    const [stump] = await grow([other], { treeCount: 1, depth: 1, rowShare: 1 });
    if (stump) stumps.push(stump);
  }
  const best = stumps.sort((a, b) => b.strength - a.strength).slice(0, MOST_PREDICTORS);
  const sets = [...(others.length > 1 ? [others] : []), ...best.map(({ predictor }) => [predictor])];
  for (const predictors of sets)
    (await grow(predictors, {})).forEach((root, grove) => root && groves[grove].push(root));
  return groves;
}

/** Normal scores, so that a few large values do not decide every split, and a flag for each level. */
function targetsOf(variable: Variable): Rows {
  const coding = codingOf(variable, 'ranks');
  const targets = emptyRows(variable.values.length, coding.width);
  variable.values.forEach((value, row) => coding.encode(value, targets.cells, row * coding.width));
  return { ...targets, cells: targets.cells.map((cell) => cell || 0) };
}

/** The tree below `node`, up to the splits that gain no more than chance would. */
function forkAt(tree: GrownTree, node: number, predictors: number[], targets: Rows): Fork | undefined {
  if (tree.columns[node] < 0) return undefined;
  const { values, outputs } = tree;
  const [rows, left] = [rowsIn(tree, node), tree.lefts[node]];
  const leftShare = rowsIn(tree, left).length / rows.length;
  let [strength, squares] = [0, 0];
  for (let output = 0; output < outputs; output++) {
    const gap = values[left * outputs + output] - values[(left + 1) * outputs + output];
    strength += leftShare * (1 - leftShare) * gap ** 2;
    for (let index = 0; index < rows.length; index++)
      squares += (targets.cells[rows[index] * outputs + output] - values[node * outputs + output]) ** 2;
  }
  const chance = (1 + CHANCE_GAIN / Math.sqrt(outputs)) * (squares / rows.length);
  if (!(strength * rows.length > chance)) return undefined;
  const children = [left, left + 1].map((child) => forkAt(tree, child, predictors, targets));
  return { tree, node, predictor: predictors[tree.columns[node]], strength, children, rightRows: undefined };
}
