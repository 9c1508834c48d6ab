/** Structure search on the random linear Gaussian graphs of Luther, König and Grosse-Wentrup. */
import { learnGraph } from '../src/causal/discovery/learn-graph';
import type { SearchMethod } from '../src/causal/discovery/search';
import type { Variable } from '../src/causal/discovery/variables';
import { type CausalGraph, topologicalOrder } from '../src/causal/graph';
import { Separation } from '../src/causal/separation';
import { Random } from '../src/math/random';
import { mean, norm, range } from '../src/math/vectors';
import type { Figure } from './support/figure';

const ROWS = 10_000;
const QUESTIONS = 20_000;
const GRAPHS = 10;

/** The order of the nodes says nothing of the arrows, since the search breaks ties by it. */
export function randomGraph(nodeCount: number, degree: number, random: Random): CausalGraph {
  const ranks = random.shuffle(range(nodeCount));
  const parents = ranks.map((rank) =>
    range(nodeCount).filter((other) => ranks[other] < rank && random.next() < degree / (nodeCount - 1)),
  );
  return { names: ranks.map((_, node) => `x${node}`), parents, confounded: [], mutual: [] };
}

/** Weights are between 0.5 and 2 in size, and each node is scaled to variance 1. */
export function linearGaussianData(graph: CausalGraph, rowCount: number, random: Random): Variable[] {
  const columns: Float64Array[] = [];
  for (const node of topologicalOrder(graph)) {
    const values = new Float64Array(rowCount).map(() => random.normal());
    for (const parent of graph.parents[node]) {
      const weight = (0.5 + 1.5 * random.next()) * (random.below(2) ? 1 : -1);
      columns[parent].forEach((value, row) => (values[row] += weight * value));
    }
    const spread = norm(values) / Math.sqrt(rowCount);
    columns[node] = values.map((value) => value / spread);
  }
  return graph.names.map((name, node) => ({
    name,
    columns: [{ name, kind: 'number', values: columns[node] }],
  }));
}

interface Tally {
  both: number;
  missed: number;
  invented: number;
}

/** Asks both graphs whether a random set separates a random node from a random target. */
function compare(truth: CausalGraph, learned: CausalGraph, random: Random, tally: Tally): void {
  const separations = [truth, learned].map((graph) => new Separation(graph));
  const nodes = range(truth.names.length);
  for (let question = 0; question < QUESTIONS; question++) {
    const [target, node, ...others] = random.shuffle(nodes);
    const given = others.filter(() => random.next() < 0.5);
    const [isTrue, isFound] = separations.map((separation) => separation.separates(node, target, given));
    if (isTrue || isFound) tally[!isFound ? 'missed' : isTrue ? 'both' : 'invented']++;
  }
}

async function figuresFor(nodeCount: number, degree: number, method: SearchMethod): Promise<Figure[]> {
  const tally = { both: 0, missed: 0, invented: 0 };
  const seconds: number[] = [];
  for (const seed of range(GRAPHS)) {
    const random = new Random(seed, nodeCount, degree);
    const truth = randomGraph(nodeCount, degree, random);
    const variables = linearGaussianData(truth, ROWS, random);
    const start = performance.now();
    const { graph } = await learnGraph(variables, { method });
    seconds.push((performance.now() - start) / 1000);
    compare(truth, graph, random, tally);
  }
  const { both, missed, invented } = tally;
  const setting = `${method}, ${nodeCount} nodes, degree ${degree}`;
  const held = method === 'tabu' && degree === 2;
  return [
    {
      name: `Separation F1: ${setting}`,
      value: (2 * both) / (2 * both + missed + invented),
      atLeast: held ? 0.88 : undefined,
      detail: `true share of separations ${((both + missed) / (GRAPHS * QUESTIONS)).toFixed(3)}; ${mean(seconds).toFixed(2)} s a graph`,
    },
    {
      name: `Share of false separations: ${setting}`,
      value: invented / (GRAPHS * QUESTIONS),
      atMost: held ? 0.0002 : undefined,
    },
  ];
}

export async function run(): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const nodeCount of [10, 20, 50]) figures.push(...(await figuresFor(nodeCount, 2, 'tabu')));
  figures.push(...(await figuresFor(20, 2, 'hill-climbing')), ...(await figuresFor(20, 4, 'tabu')));
  return figures;
}
