import { exactShapley } from '../src/estimators/exact';
import { fieldsOf, shareEffects } from '../src/estimators/harsanyi/fields';
import { kernelShapley } from '../src/estimators/shapley/kernel';
import { permutationShapley } from '../src/estimators/shapley/sampled';
import type { Game } from '../src/games/game';
import { surrogateGame } from '../src/games/surrogate';
import { kernelMasks } from '../src/learn/amortised/masks';
import { harsanyiMlp } from '../src/learn/harsanyi/mlp';
import { gradientsOf } from '../src/learn/network/gradients';
import { perceptron } from '../src/learn/network/layers';
import { evaluate, type Feeds, Network } from '../src/learn/network/network';
import { input, type Tensor } from '../src/learn/network/tensor';
import { train } from '../src/learn/network/train';
import { Weights } from '../src/learn/network/weights';
import { accuracy } from '../src/math/metrics';
import { Random } from '../src/math/random';
import { choleskyOf, inverseFrom } from '../src/math/triangular';
import { mean, norm, range, sum } from '../src/math/vectors';
import type { Figure } from './support/figure';

const WIDTH = 10;
const EXPLAINED = 20;
const INFERENCES = [100, 300, 1000];
/** How far the fast gradient sign method moves each feature, in standard deviations. */
const ATTACK = 0.1;

const checkpoint = (): Promise<void> => Promise.resolve();
const [rows, label] = [input('rows', [WIDTH]), input('label', [1])];
const lossOf = (scores: Tensor): Tensor => scores.softplus().sub(scores.mul(label)).mean();
const feedsOf = (table: number[][]): Record<'rows' | 'label', number[]> => ({
  rows: table.flat(),
  label: table.map(([first, second, third]) => Number(2 * first * second + third > 0)),
});
/** The paper's error. */
const errorOf = (values: ArrayLike<number>, truth: Float64Array): number =>
  norm(truth.map((value, at) => value - values[at])) / Math.sqrt(WIDTH);

/** The paper's experiments on y = [2 x1 x2 + x3 > 0]: exactness, samplers, training cost and robustness. */
export async function run(): Promise<Figure[]> {
  const random = new Random(0);
  const [taught, tested] = [4000, 2000].map((count) =>
    range(count).map(() => range(WIDTH).map(() => random.normal())),
  );
  const net = harsanyiMlp(new Weights(random), {
    playerCount: WIDTH,
    owners: range(WIDTH),
    blocks: 3,
    units: 100,
    children: 'previous',
    gate: 'product',
    outputCount: 1,
  });
  const { outputs, effects } = net.read(rows);
  const own = await examine(outputs, taught, tested);
  const plain = await examine(
    perceptron(new Weights(random), 'plain', [WIDTH, 100, 100, 100, 1])(rows),
    taught,
    tested,
  );

  const fields = fieldsOf(net.children(), WIDTH);
  const errors = [];
  for (const [at, row] of tested.slice(0, EXPLAINED).entries()) {
    const read = await evaluate({ effects }, { rows: row }, { precision: 'float64' });
    errors.push(errorOf(shareEffects(read.effects, fields, WIDTH).values, own.values[at]));
  }
  const beside = (value: number, paper: string): string =>
    `a plain network of the same widths: ${value.toPrecision(3)}; paper: ${paper}`;
  return [
    { name: 'accuracy', value: own.accuracy, atLeast: 0.9, detail: `a plain network: ${plain.accuracy}` },
    {
      name: 'error of one pass against enumeration',
      value: mean(errors),
      atMost: 1e-6,
      detail: 'paper: 2e-8 to 6e-8',
    },
    ...(await samplerErrors(own.games, own.values)),
    {
      name: "training time, over a plain network's",
      value: own.seconds / plain.seconds,
      detail: 'paper: 2.6',
    },
    {
      name: 'accuracy under attack',
      value: own.attackedAccuracy,
      detail: beside(plain.attackedAccuracy, '0.138 against 0.082 on CIFAR-10'),
    },
    {
      name: 'change of the values under attack, over their length',
      value: own.drift,
      detail: beside(plain.drift, 'about equal'),
    },
  ];
}

interface Findings {
  games: Game[];
  values: Float64Array[];
  seconds: number;
  accuracy: number;
  attackedAccuracy: number;
  /** How far the attack moves the values, over their length. */
  drift: number;
}

/** Trains a network, attacks it, and enumerates its games against a baseline of 0. */
async function examine(scores: Tensor, taught: number[][], tested: number[][]): Promise<Findings> {
  const start = process.cpuUsage();
  const batch = (picks: number[]): Feeds => feedsOf(picks.map((row) => taught[row]));
  const pace = { random: new Random(1), epochs: 25, batchSize: 128, rate: 0.01, schedule: 'cosine' } as const;
  await train(
    {
      name: 'Network',
      lossName: 'Cross-entropy',
      loss: lossOf(scores),
      rows: range(taught.length),
      batch,
      ...pace,
    },
    checkpoint,
  );
  const seconds = process.cpuUsage(start).user / 1e6;

  const feeds = feedsOf(tested);
  const { slopes } = await evaluate({ slopes: gradientsOf(lossOf(scores), [rows])[0] }, feeds);
  const attacked = tested.map((row, at) =>
    row.map((cell, column) => cell + ATTACK * Math.sign(slopes[at * WIDTH + column])),
  );
  const network = await Network.compile({ scores }, { precision: 'float64' });
  const scoresOf = async (cells: number[]): Promise<Float64Array> =>
    Float64Array.from((await network.run({ rows: cells })).scores);
  const accuracyOn = async (table: number[][]): Promise<number> =>
    accuracy(
      feeds.label,
      (await scoresOf(table.flat())).map((score) => Number(score > 0)),
    ).value;
  const enumerate = async (table: number[][]): Promise<Pick<Findings, 'games' | 'values'>> => {
    const [games, values]: [Game[], Float64Array[]] = [[], []];
    for (const row of table.slice(0, EXPLAINED)) {
      const worths = await scoresOf(
        range(2 ** WIDTH).flatMap((mask) => row.map((cell, at) => cell * ((mask >> at) & 1))),
      );
      games.push(tableGame(worths));
      values.push((await exactShapley(games[games.length - 1], { budget: Infinity, checkpoint })).values);
    }
    return { games, values };
  };
  const [clean, moved] = [await enumerate(tested), await enumerate(attacked)];
  const lengths = clean.values.map((values) => norm(values));
  const drift =
    (Math.sqrt(WIDTH) * sum(clean.values.map((values, at) => errorOf(moved.values[at], values)))) /
    sum(lengths);
  const found = {
    ...clean,
    seconds,
    drift,
    accuracy: await accuracyOn(tested),
    attackedAccuracy: await accuracyOn(attacked),
  };
  await network.close();
  return found;
}

function tableGame(worths: Float64Array): Game {
  const lookUp = (members: Uint8Array): Float64Array =>
    Float64Array.from(
      range(members.length / WIDTH),
      (at) => worths[sum(range(WIDTH).map((player) => members[at * WIDTH + player] << player))],
    );
  return surrogateGame(WIDTH, (members) => Promise.resolve(lookUp(members)), {
    empty: worths[0],
    full: worths[worths.length - 1],
  });
}

type Sampler = (game: Game, budget: number, random: Random) => Promise<ArrayLike<number>>;

const SAMPLERS: Record<string, Sampler> = {
  'permutation sampling': plainPermutations,
  'antithetic sampling': async (game, budget, random) =>
    (await permutationShapley(game, { budget, random, checkpoint, tolerance: 0 })).values,
  'Kernel SHAP': plainKernel,
  'paired Kernel SHAP': async (game, budget, random) =>
    (await kernelShapley(game, { budget, random, checkpoint, tolerance: 0 })).values,
};

async function samplerErrors(games: Game[], truths: Float64Array[]): Promise<Figure[]> {
  const figures = [];
  for (const [name, sample] of Object.entries(SAMPLERS)) {
    const errors: number[] = [];
    for (const budget of INFERENCES) {
      let total = 0;
      for (const [at, game] of games.entries())
        total += errorOf(await sample(game, budget, new Random(at)), truths[at]);
      errors.push(total / games.length);
    }
    const detail = INFERENCES.map((count, at) => `${errors[at].toPrecision(2)} at ${count}`).join(', ');
    figures.push({
      name: `error of ${name} at ${INFERENCES.at(-1)} inferences`,
      value: errors[errors.length - 1],
      detail,
    });
  }
  return figures;
}

const worthsOf = (game: Game, members: Uint8Array): Promise<Float64Array> => {
  const count = members.length / WIDTH;
  return game.evaluate({ count, members, parts: new Int32Array(count) });
};

async function plainPermutations(game: Game, budget: number, random: Random): Promise<Float64Array> {
  const values = new Float64Array(WIDTH);
  const count = Math.floor(budget / WIDTH);
  for (let drawn = 0; drawn < count; drawn++) {
    const places = random.shuffle(range(WIDTH));
    const worths = await worthsOf(
      game,
      Uint8Array.from(range(WIDTH + 1).flatMap((size) => places.map((place) => Number(place < size)))),
    );
    places.forEach((place, player) => (values[player] += (worths[place + 1] - worths[place]) / count));
  }
  return values;
}

/** Least squares, in which the full coalition has so much weight that the values add up. */
async function plainKernel(game: Game, budget: number, random: Random): Promise<number[]> {
  const heavy = 1e7;
  const masks = kernelMasks(budget, WIDTH, random, false);
  const worths = await worthsOf(game, masks);
  const products = new Float64Array(WIDTH * WIDTH).fill(heavy);
  const totals = new Float64Array(WIDTH).fill(heavy * (game.full[0] - game.empty[0]));
  worths.forEach((worth, at) => {
    const members = range(WIDTH).filter((player) => masks[at * WIDTH + player]);
    for (const player of members) {
      totals[player] += worth - game.empty[0];
      for (const other of members) products[player * WIDTH + other]++;
    }
  });
  const inverse = inverseFrom(choleskyOf(products, range(WIDTH), 0));
  return range(WIDTH).map((player) =>
    sum(totals.map((total, other) => inverse[player * WIDTH + other] * total)),
  );
}
