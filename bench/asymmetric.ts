import type { CausalGraph } from '../src/causal/graph';
import { ordersOf } from '../src/causal/orders/orders';
import { type ConstantGameCheck, ImportanceSampler } from '../src/estimators/asymmetric/importance';
import { Random } from '../src/math/random';
import { largestMagnitude, mean, range } from '../src/math/vectors';
import type { Figure } from './support/figure';

const SAMPLES = 10_000;
const SEEDS = 10;

/** Table 4 of van de Wiel et al.: G -> D and twelve free players, in a game where every worth is 1. */
export async function run(): Promise<Figure[]> {
  const graph: CausalGraph = {
    names: ['G', 'D', ...range(12).map((index) => `C${index + 1}`)],
    parents: range(14).map((node) => (node === 1 ? [0] : [])),
    confounded: [],
    mutual: [],
  };
  const orders = await ordersOf(graph, () => Promise.resolve());
  const check = (exactSizes: number, seed: number): ConstantGameCheck => {
    const sampler = new ImportanceSampler(orders, new Random(seed), exactSizes);
    for (let sample = 0; sample < SAMPLES; sample++) sampler.draw();
    return sampler.constantGame();
  };

  const figure = (variant: string, exactSizes: number): Figure => {
    const runs = range(SEEDS).map((seed) => check(exactSizes, seed));
    const gaps = runs.map(({ plus, minus }) =>
      largestMagnitude([...plus, ...minus].map((total) => total - 1)),
    );
    return {
      name: `Constant game, ${variant}: largest distance of a weight sum from 1`,
      value: mean(gaps),
      atMost: 0.1,
      detail: `Mean of ${SEEDS} seeds, worst ${Math.max(...gaps).toFixed(3)}. The paper's sums span 0.96 to 1.03.`,
    };
  };
  return [figure('importance sampling', 0), figure('three sizes at each end enumerated', 3)];
}
