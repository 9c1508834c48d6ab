import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { valueClients } from '../src/analyses/value/clients/clients';
import type { Control, Estimate } from '../src/estimators/estimate';
import { exactShapley } from '../src/estimators/exact';
import { owenShapley } from '../src/estimators/owen/owen';
import { owenWalks } from '../src/estimators/owen/walks';
import { permutationShapley } from '../src/estimators/shapley/sampled';
import type { Game } from '../src/games/game';
import { Random } from '../src/math/random';
import { mean, range, sum } from '../src/math/vectors';
import { descending } from '../src/protocol/results/ranks';
import { longTailFigures } from './support/clients-long-tail';
import type { Figure } from './support/figure';

const CLIENTS = 6;
const SEEDS = 5;

export async function run({ data }: { data: string }): Promise<Figure[]> {
  return [await scrambledClient(data), ...(await estimatorErrors()), ...(await longTailFigures())];
}

/** Deals 3,000 rows of adult.csv out to six clients, and shuffles the labels of one. */
async function scrambledClient(data: string): Promise<Figure> {
  const [header, ...lines] = (await readFile(path.join(data, 'adult.csv'), 'utf8')).trim().split(/\r?\n/);
  const target = header.split(',').at(-1);
  const folder = await mkdtemp(path.join(os.tmpdir(), 'attrix-'));
  const ranks: number[] = [];
  try {
    for (const seed of range(SEEDS)) {
      const rows = new Random(seed).shuffle([...lines]).map((line) => line.split(','));
      const own = rows.slice(0, 3000).filter((_, row) => row % CLIENTS === seed);
      new Random(seed, 1)
        .shuffle(own.map((cells) => cells.pop()!))
        .forEach((label, at) => own[at].push(label));
      const [training, validation] = ['train', 'valid'].map((name) =>
        path.join(folder, `${name}-${seed}.csv`),
      );
      await writeFile(
        training,
        [`site,${header}`, ...range(3000).map((row) => [row % CLIENTS, ...rows[row]].join())].join('\n'),
      );
      await writeFile(validation, [header, ...rows.slice(3000, 3900)].join('\n'));
      const study = { data: training, validation, target, options: { client: 'site', clientRuns: 2, seed } };
      ranks.push(1 + descending((await valueClients(study, new Loader(), UNWATCHED)).values).indexOf(seed));
    }
  } finally {
    await rm(folder, { recursive: true });
  }
  return {
    name: `Best rank of the scrambled client among ${CLIENTS}`,
    value: Math.min(...ranks),
    atLeast: CLIENTS,
    detail: `ranks ${ranks.join(', ')}`,
  };
}

/** Ten players with diminishing returns, at an equal budget and for several Q. */
async function estimatorErrors(): Promise<Figure[]> {
  const worth = (members: Uint8Array): number =>
    (1 - Math.exp((-4 * sum(Array.from(members, (member, player) => member * (player + 1)))) / 55)) /
    (1 - Math.exp(-4));
  const game: Game = {
    playerCount: 10,
    partCount: 1,
    empty: Float64Array.of(0),
    full: Float64Array.of(1),
    activePlayers: () => range(10),
    evaluate: ({ members, parts }) =>
      Promise.resolve(Float64Array.from(parts, (_, at) => worth(members.subarray(10 * at, 10 * at + 10)))),
  };
  const control = (seed: number): Control => ({
    budget: 4400,
    tolerance: 0,
    random: new Random(seed),
    checkpoint: UNWATCHED.checkpoint,
  });
  const truth = (await exactShapley(game, control(0))).values;
  const estimators: [string, (control: Control) => Promise<Estimate>][] = [
    ['paired permutations', (own) => permutationShapley(game, own)],
  ];
  for (const levels of [1, 2, 4, 8]) {
    estimators.push([`Owen sampling, Q = ${levels}`, (own) => owenShapley(game, own, levels)]);
    estimators.push([
      `the paper's walks, Q = ${levels}`,
      (own) => owenWalks(game, own, { levels, enough: Infinity }),
    ]);
  }
  const figures: Figure[] = [];
  for (const [name, estimate] of estimators) {
    const squares: number[] = [];
    for (const seed of range(10))
      squares.push(...(await estimate(control(seed))).values.map((value, at) => (value - truth[at]) ** 2));
    figures.push({ name: `RMSE of ${name}, at 4,400 coalitions`, value: Math.sqrt(mean(squares)) });
  }
  return figures;
}
