import { type ForestTable, OutOfBag } from '../src/estimators/forest/out-of-bag';
import { type BaggedTree, outOfBagRows } from '../src/learn/trees/forest';
import { childFor } from '../src/learn/trees/tree';
import { type Score, standardErrorOf } from '../src/math/metrics';
import { Random } from '../src/math/random';
import { mean, range, sum } from '../src/math/vectors';
import { emptyRows } from '../src/models/rows';
import { timeOnAdult } from './support/importance-time';
import type { Figure } from './support/figure';
import type { Folders } from './support/peers';

const SEEDS = 10;
const TREES = 300;
/** Table 3 of Bénard, Da Veiga and Scornet, for X1 to X5. */
const PAPER = {
  'Sobol-MDA': [0.05, 0.05, 0.45, 0.08, 0.08],
  'Breiman-Cutler': [0.24, 0.24, 0.37, 0.1, 0.09],
  'Ishwaran-Kogalur': [0.29, 0.28, 0.43, 0.14, 0.13],
  'Weighted traversal': [0.22, 0.23, 0.43, 0.13, 0.13],
};
const EXACT = [0.067, 0.067, 0.472, 0.101, 0.101];

export async function run(folders: Folders): Promise<Figure[]> {
  return [...table3(), table5(), ...(await timeOnAdult(folders, ['sobol-mda', 'permutation']))];
}

function table3(): Figure[] {
  const runs = range(SEEDS).map((seed) => {
    const table = simulate(3000, 5, Math.sqrt(0.3174306), seed, (random) => {
      const [x1, x3, x4] = [random.normal(), random.normal(), random.normal()];
      const x2 = 0.9 * x1 + Math.sqrt(1 - 0.81) * random.normal();
      const x5 = 0.6 * x4 + 0.8 * random.normal();
      return [x1, x2, x3, x4, x5, x3 > 0 ? 1.5 * x1 * x2 : x4 * x5];
    });
    const forest = new OutOfBag(table, { treeCount: TREES, seed, projects: true, shuffles: true });
    const trees = [...forest.grow()];
    return {
      fit: 1 - forest.error().value,
      errors: forest.sobolMda().map(standardErrorOf),
      'Sobol-MDA': valuesOf(forest.sobolMda()),
      'Breiman-Cutler': valuesOf(forest.breimanCutler()),
      'Ishwaran-Kogalur': valuesOf(forest.ishwaranKogalur()),
      'Weighted traversal': weightedTraversal(trees, table),
    };
  });
  const meansOf = (name: keyof typeof PAPER | 'errors'): number[] =>
    range(5).map((feature) => mean(runs.map((one) => one[name][feature])));
  const text = (values: number[]): string => values.map((value) => value.toFixed(3)).join(', ');
  const sobol = meansOf('Sobol-MDA');
  const [x1, x2, x3, x4, x5] = sobol;
  const spreads = sobol.map((centre, feature) =>
    Math.sqrt(sum(runs.map((one) => (one['Sobol-MDA'][feature] - centre) ** 2)) / (SEEDS - 1)),
  );
  return [
    ...(Object.keys(PAPER) as (keyof typeof PAPER)[]).map((name) => ({
      name: `Table 3, ${name}: largest gap from the paper`,
      value: Math.max(...meansOf(name).map((value, feature) => Math.abs(value - PAPER[name][feature]))),
      atMost: 0.04,
      detail: `X1 to X5 get ${text(meansOf(name))}; the paper has ${PAPER[name].join(', ')}`,
    })),
    {
      name: 'Table 3, Sobol-MDA: least margin in the order X3, then X4 and X5, then X1 and X2',
      value: Math.min(x3 - Math.max(x4, x5), Math.min(x4, x5) - Math.max(x1, x2)),
      atLeast: 0,
      detail: `the exact indices are ${text(EXACT)}`,
    },
    { name: 'Table 3: out-of-bag R²', value: mean(runs.map(({ fit }) => fit)), detail: 'the paper has 0.82' },
    {
      name: 'Table 3, Sobol-MDA: stated standard error over the spread among datasets',
      value: mean(meansOf('errors').map((error, feature) => error / spreads[feature])),
      detail: `stated ${text(meansOf('errors'))}; spread ${text(spreads)}`,
    },
  ];
}

/** Five blocks of 40 correlated features, of which only the first of each has an effect. */
function table5(): Figure {
  const runs = range(SEEDS).map((seed) => {
    const table = simulate(1000, 200, Math.sqrt(8 / 9), seed, (random) => {
      const row = range(5).flatMap(() => {
        const shared = Math.sqrt(0.8) * random.normal();
        return range(40).map(() => shared + Math.sqrt(0.2) * random.normal());
      });
      return [...row, 2 * row[0] + row[40] + row[80] + row[120] + row[160]];
    });
    const forest = new OutOfBag(table, { treeCount: TREES, seed, projects: true, shuffles: true });
    Array.from(forest.grow());
    return [forest.sobolMda(), forest.breimanCutler()].map(valuesOf);
  });
  const [sobol, shuffled] = [0, 1].map((method) => {
    const means = range(200).map((feature) => mean(runs.map((one) => one[method][feature])));
    const leaders = range(200).sort((a, b) => means[b] - means[a]);
    return leaders.slice(0, 5).filter((feature) => feature % 40 === 0).length;
  });
  return {
    name: 'Table 5: true features among the first five by Sobol-MDA',
    value: sobol,
    atLeast: 5,
    detail: `Breiman-Cutler finds ${shuffled}; the paper has 5 for Sobol-MDA alone`,
  };
}

const valuesOf = (scores: Score[]): number[] => scores.map(({ value }) => value);

/** `draw` gives a row's features and then its expected label. */
function simulate(
  count: number,
  width: number,
  noise: number,
  seed: number,
  draw: (random: Random) => number[],
): ForestTable {
  const random = new Random(seed, count);
  const [rows, targets] = [emptyRows(count, width), emptyRows(count, 1)];
  for (let row = 0; row < count; row++) {
    const drawn = draw(random);
    rows.cells.set(drawn.slice(0, width), row * width);
    targets.cells[row] = drawn[width] + noise * random.normal();
  }
  return { rows, targets, categorical: [], owners: Int32Array.from(range(width)), playerCount: width };
}

/** As in path-dependent TreeSHAP, a split on the removed feature averages its children by size. */
function weightedTraversal(trees: BaggedTree[], { rows, targets }: ForestTable): number[] {
  const { count, width, cells } = rows;
  const errorWithout = (removed: number): number => {
    const [totals, votes] = [new Float64Array(count), new Float64Array(count)];
    for (const tree of trees) {
      const sizeOf = (node: number): number => tree.ends[node] - tree.starts[node];
      const valueAt = (node: number, row: number): number => {
        const [column, left] = [tree.columns[node], tree.lefts[node]];
        if (column < 0) return tree.values[node];
        if (column !== removed) return valueAt(childFor(tree, node, cells[row * width + column]), row);
        return (sizeOf(left) * valueAt(left, row) + sizeOf(left + 1) * valueAt(left + 1, row)) / sizeOf(node);
      };
      for (const row of outOfBagRows(tree, count)) {
        totals[row] += valueAt(0, row);
        votes[row]++;
      }
    }
    return mean(totals.map((total, row) => (total / votes[row] - targets.cells[row]) ** 2));
  };
  const centre = mean(targets.cells);
  const [ordinary, variance] = [errorWithout(-1), mean(targets.cells.map((value) => (value - centre) ** 2))];
  return range(width).map((feature) => (errorWithout(feature) - ordinary) / variance);
}
