import type { CausalGraph } from '../src/causal/graph';
import type { FitOptions } from '../src/causal/structural/mechanism';
import { fitStructuralModel } from '../src/causal/structural/model';
import { exactShapley } from '../src/estimators/exact';
import { doGames } from '../src/games/do/do';
import { binomial } from '../src/math/counting';
import { Random } from '../src/math/random';
import { mean, range, sum } from '../src/math/vectors';
import type { Rows } from '../src/models/rows';
import type { Figure } from './support/figure';

/** Figures 2 and 7 of Parafita et al., on the graph of their Eq. 20. U is the last node, or is hidden. */
const NAMES = ['Z', 'X', 'A', 'B', 'C', 'U'];
const [Z, X, A, B, C, U] = range(6);
const FAMILIES: FitOptions['mechanisms'][] = ['linear', 'network', 'flow', 'graph-flow'];
const SEEDS = range(2);
const TRAINING_ROWS = 1000;
const EXPLAINED_ROWS = 10;
const TRUE_DRAWS = 3000;
const checkpoint = (): Promise<void> => Promise.resolve();

export async function run(): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const count of [6, 5]) {
    const random = new Random(count);
    const explained = range(EXPLAINED_ROWS).map(() => drawRow(random).slice(0, count));
    const truths = explained.map(trueValues);
    let linear = Infinity;
    for (const family of FAMILIES) {
      const start = process.cpuUsage();
      const trials = [];
      for (const seed of SEEDS) trials.push(await trialOf(family, seed, explained, truths));
      const error = mean(trials.map((trial) => trial.error));
      const logLikelihood = mean(trials.map((trial) => trial.logLikelihood));
      const seconds = process.cpuUsage(start).user / 1e6 / SEEDS.length;
      if (family === 'linear') linear = error;
      figures.push({
        name: `do-Shapley, U ${count === 6 ? 'observed' : 'hidden'}: squared error of ${family} mechanisms`,
        value: error,
        atMost: family.endsWith('flow') ? linear : undefined,
        detail: `held-out log-likelihood ${logLikelihood.toFixed(2)}; ${seconds.toFixed(1)} s to fit and explain`,
      });
    }
  }
  return figures;
}

async function trialOf(
  mechanisms: FitOptions['mechanisms'],
  seed: number,
  explained: number[][],
  truths: number[][],
): Promise<{ error: number; logLikelihood: number }> {
  const count = explained[0].length;
  const random = new Random(seed, 1);
  const graph: CausalGraph = {
    names: NAMES.slice(0, count),
    parents: [[], [Z, U], [X], [A, U], [B], []]
      .slice(0, count)
      .map((some) => some.filter((node) => node < count)),
    confounded: count > U ? [] : [[X, B]],
    mutual: [],
  };
  const players = graph.names.map((name, slot) => ({ name, slots: [slot], kind: 'column' as const }));
  const rows = rowsOf(range(TRAINING_ROWS).map(() => drawRow(random).slice(0, count)));
  const domain = { players, kinds: players.map(() => 'number' as const), rows };
  const model = await fitStructuralModel(domain, graph, { mechanisms, seed, checkpoint });
  const { makeGame } = doGames(model, { reads: [Z, X, C] });
  const score = ({ count: length, cells }: Rows): Promise<Float64Array> =>
    Promise.resolve(Float64Array.from({ length }, (_, row) => predict(cells.subarray(row * count))));
  const errors: number[] = [];
  for (const [at, row] of explained.entries()) {
    const game = await makeGame({ score, row: rowsOf([row]), draws: 1000, random });
    const { values } = await exactShapley(game, { budget: Infinity, checkpoint });
    errors.push(...truths[at].map((truth, node) => (values[node] - truth) ** 2));
  }
  return { error: mean(errors), logLikelihood: sum(model.fits.map((fit) => fit.logLikelihood)) };
}

/** The expected outcome, which stands for the model. */
function predict(row: ArrayLike<number>): number {
  return Math.log(row[Z] / (1 - row[Z])) + (row[X] / 10) ** 2 + row[C];
}

/** A row of the true process, in which the nodes that `set` has a number for are set to it. */
function drawRow(random: Random, set: (number | undefined)[] = []): number[] {
  const exponentials = (count: number): number => -sum(range(count).map(() => Math.log(1 - random.next())));
  const [chiSquared, first, second, wait] = [
    2 * exponentials(5),
    exponentials(2),
    exponentials(5),
    exponentials(1),
  ];
  const noise = range(4).map(() => random.normal());
  const u = set[U] ?? chiSquared;
  const z = set[Z] ?? first / (first + second);
  const x = set[X] ?? Math.abs(z * (u - 5) + 0.1 * noise[0]);
  const a = set[A] ?? Math.abs(Math.sqrt(x) + wait + 0.1 * noise[1]);
  const b = set[B] ?? 5 * Math.sin(a) - u / 10 + noise[2];
  return [z, x, a, b, set[C] ?? Math.log(1 + b ** 2) + 0.5 * noise[3], u];
}

function trueValues(row: number[]): number[] {
  const count = row.length;
  const membersOf = (mask: number): number[] => range(count).filter((node) => (mask >> node) & 1);
  const worths = range(2 ** count).map((mask) => {
    const random = new Random(0);
    const set = row.map((value, node) => ((mask >> node) & 1 ? value : undefined));
    return mean(range(TRUE_DRAWS).map(() => predict(drawRow(random, set))));
  });
  return range(count).map((node) =>
    sum(
      worths.map((worth, mask) =>
        (mask >> node) & 1
          ? 0
          : (worths[mask | (1 << node)] - worth) / count / binomial(count - 1, membersOf(mask).length),
      ),
    ),
  );
}

function rowsOf(lists: number[][]): Rows {
  return { count: lists.length, width: lists[0].length, cells: Float64Array.from(lists.flat()) };
}
