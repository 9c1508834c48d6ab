import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { valueRows } from '../src/analyses/value/rows/value-rows';
import { auc } from '../src/math/metrics';
import { Random } from '../src/math/random';
import { mean, range, sum } from '../src/math/vectors';
import type { UpdateChoice } from '../src/protocol/options/dynamic';
import type { Options } from '../src/protocol/options/options';
import type { RowValuesResult } from '../src/protocol/results/row-values';
import type { Figure } from './support/figure';
import { dataFile, type Folders } from './support/peers';

const ROWS = 100;
/** Too few to be split, so the sampled and the exact values are those of one game. */
const VALIDATION_ROWS = 29;
const SPLITS = 10;
const SAMPLED: Options = { valueMethod: 'permutation', neighbours: 1, permutations: 400 };
const UPDATES: Record<string, UpdateChoice[]> = {
  added: ['auto', 'pivot-s', 'pivot-d', 'knn', 'knn-plus'],
  deleted: ['auto', 'delta', 'pivot-s', 'knn', 'knn-plus'],
};

type Value = (
  training: string[],
  validation: string[],
  options: Options,
  state?: string,
) => Promise<RowValuesResult>;

export async function run(folders: Folders): Promise<Figure[]> {
  const [header, ...lines] = readFileSync(dataFile(folders, 'adult.csv'), 'utf8').trim().split(/\r?\n/);
  const folder = mkdtempSync(path.join(os.tmpdir(), 'attrix-'));
  const write = (name: string, rows: string[]): string => {
    writeFileSync(path.join(folder, name), [header, ...rows].join('\n'));
    return path.join(folder, name);
  };
  const value: Value = (training, judged, options, state) => {
    const [data, validation] = [write('training.csv', training), write('validation.csv', judged)];
    return valueRows({ data, validation, target: 'income', options }, new Loader(), UNWATCHED, state);
  };
  try {
    return [...(await updates(lines, value, folder)), ...(await thresholding(lines, value))];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * Every update starts from Monte Carlo values, as a user's would, and inherits their error. The truth is the closed
 * form for one nearest neighbour. A fresh run's squared error falls as 1 / refits, which gives its cost at equal error.
 */
async function updates(lines: string[], value: Value, folder: string): Promise<Figure[]> {
  const trials = new Map<string, { error: number; refits: number }[]>();
  for (const seed of range(SPLITS)) {
    const shuffled = new Random(seed).shuffle([...lines]);
    const [judged, state] = [shuffled.slice(-VALIDATION_ROWS), path.join(folder, `${seed}.json`)];
    await value(shuffled.slice(0, ROWS), judged, { ...SAMPLED, seed }, state);
    const saved = readFileSync(state);
    for (const [edit, choices] of Object.entries(UPDATES)) {
      const rows = shuffled.slice(0, ROWS + (edit === 'added' ? 1 : -1));
      // No rows score a half, where the closed form takes them to score nothing.
      const truth = (await value(rows, judged, { neighbours: 1 })).values.map(
        (own) => Number(own) - 0.5 / rows.length,
      );
      for (const update of ['fresh' as const, ...choices]) {
        writeFileSync(state, saved);
        const { values, refits } = await value(rows, judged, { ...SAMPLED, seed, update }, state);
        const error = mean(values.map((own, row) => (Number(own) - truth[row]) ** 2));
        trials.set(`${edit} ${update}`, [...(trials.get(`${edit} ${update}`) ?? []), { error, refits }]);
      }
    }
  }
  const meanOf = (key: string, field: 'error' | 'refits'): number =>
    mean((trials.get(key) ?? []).map((trial) => trial[field]));
  return Object.entries(UPDATES).flatMap(([edit, choices]) =>
    choices.map((update) => {
      const [own, fresh] = [`${edit} ${update}`, `${edit} fresh`];
      const needed = (meanOf(fresh, 'refits') * meanOf(fresh, 'error')) / meanOf(own, 'error');
      return {
        name: `One row ${edit}, ${update}: refits over those of a fresh run of equal error`,
        value: meanOf(own, 'refits') / needed,
        atMost: update === 'auto' ? 0.2 : undefined,
        detail: `squared error ${meanOf(own, 'error').toExponential(2)}, fresh ${meanOf(fresh, 'error').toExponential(2)}`,
      };
    }),
  );
}

/** Thresholding beside its comparators, on 600 rows of which a tenth have the wrong label. */
async function thresholding(lines: string[], value: Value): Promise<Figure[]> {
  const shuffled = new Random(0).shuffle([...lines]);
  const isWrong = range(600).map((row) => Number(row % 10 === 0));
  const flip = (line: string): string =>
    line.replace(/(>|<=)50K$/, (label) => (label === '>50K' ? '<=50K' : '>50K'));
  const training = isWrong.map((wrong, row) => (wrong ? flip(shuffled[row]) : shuffled[row]));
  const by = (options: Options): Promise<RowValuesResult> => value(training, shuffled.slice(-600), options);
  const bandit = await by({ valueMethod: 'thresholding' });
  const permutations = Math.ceil(bandit.refits / training.length);
  const others = [
    await by({ valueMethod: 'truncated', permutations }),
    await by({ valueMethod: 'leave-one-out' }),
  ];
  return [
    ...[bandit, ...others].map(({ title, values, refits, removal }) => ({
      name: `${title}: AUC of low values for flipped labels`,
      value: auc(
        isWrong,
        values.map((own) => -Number(own)),
      ).value,
      detail: `${refits} refits; test accuracy ${removal.before.toFixed(3)}, after the cut ${removal.after.toFixed(3)}, at random ${removal.random.toFixed(3)}`,
    })),
    {
      name: 'Share of the flipped rows that thresholding calls harmful',
      value: sum(isWrong.filter((_, row) => bandit.verdicts?.[row] === 'harmful')) / sum(isWrong),
      detail: bandit.findings[0],
    },
  ];
}
