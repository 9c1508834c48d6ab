import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { drift } from '../src/analyses/drift/drift';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { Random } from '../src/math/random';
import type { Study } from '../src/protocol/options/options';
import { attribute, DESIGN_SHAPLEY, drawDesign } from '../test/support/drift';
import type { Figure } from './support/figure';

const DRAWS = 400;
const METHODS = ['regression', 'reweighting', 'multiply-robust'] as const;
/** Table 1 of "Multiply-Robust Causal Change Attribution": the mean absolute error of the outcome's share. */
const PANELS = [
  { name: 'a, both right', regressions: 'quadratic', weights: 'quadratic', paper: [0.04, 0.046, 0.041] },
  { name: 'b, weights wrong', regressions: 'quadratic', weights: 'linear', paper: [0.04, 0.064, 0.04] },
  { name: 'c, regressions wrong', regressions: 'linear', weights: 'quadratic', paper: [0.081, 0.046, 0.042] },
  { name: 'd, both wrong', regressions: 'linear', weights: 'linear', paper: [0.081, 0.064, 0.063] },
] as const;
/** About three standard errors of the difference between two such simulations. */
const MARGIN = 0.007;

export async function run(folders: { data: string; models: string }): Promise<Figure[]> {
  return [...(await tableOne()), ...(await bikeTimes(folders))];
}

async function tableOne(): Promise<Figure[]> {
  const errors = PANELS.map(() => METHODS.map(() => 0));
  for (let draw = 0; draw < DRAWS; draw++) {
    const pair = drawDesign(1000, new Random(draw));
    for (const [panel, { regressions, weights }] of PANELS.entries()) {
      for (const [at, method] of METHODS.entries()) {
        const { shares } = await attribute(pair, { method, regressions, weights, folds: 1 });
        errors[panel][at] += Math.abs(shares[2].value - DESIGN_SHAPLEY[2]) / DRAWS;
      }
    }
  }
  return PANELS.flatMap(({ name, paper }, panel) =>
    METHODS.map((method, at) => ({
      name: `Table 1${name}: ${method}`,
      value: errors[panel][at],
      atLeast: paper[at] - MARGIN,
      atMost: paper[at] + MARGIN,
      detail: `paper ${paper[at].toFixed(3)}`,
    })),
  );
}

/** The two years of the UCI bike data, with all columns left in. The model takes two of them as one-hot columns. */
async function bikeTimes({ data, models }: { data: string; models: string }): Promise<Figure[]> {
  const linesOf = async (file: string): Promise<string[][]> =>
    (await readFile(file, 'utf8'))
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','));
  const [header, ...rows] = await linesOf(path.join(data, 'bike-hourly.csv'));
  const [modelHeader] = await linesOf(path.join(models, 'bike-catboost', 'data.csv'));
  const cellOf = (row: string[], name: string): string => {
    if (header.includes(name)) return row[header.indexOf(name)];
    const [column, ...level] = name.split('_');
    return row[header.indexOf(column)] === level.join('_') ? 'True' : 'False';
  };

  const folder = await mkdtemp(path.join(os.tmpdir(), 'attrix-'));
  const time = async (name: string, columns: string[], model?: string): Promise<Figure> => {
    const [old, fresh] = ['2011', '2012'].map((year) => ({ year, file: path.join(folder, `${year}.csv`) }));
    for (const { year, file } of [old, fresh]) {
      const own = rows
        .filter((row) => cellOf(row, 'year') === year)
        .map((row) => columns.map((column) => cellOf(row, column)));
      await writeFile(file, [columns, ...own].map((row) => row.join()).join('\n'));
    }
    const study: Study = { data: old.file, new: fresh.file, model, target: 'count', options: {} };
    const [started, usage] = [performance.now(), process.cpuUsage()];
    const { significant, total } = await drift(study, new Loader(), UNWATCHED);
    const processor = (process.cpuUsage(usage).user / 1e6).toFixed(1);
    return {
      name: `Seconds for the two bike years, ${name}`,
      value: (performance.now() - started) / 1000,
      atMost: 30,
      detail: `${processor} s of processor time; a change of ${total.toFixed(1)} caused by ${significant.join(', ')}`,
    };
  };
  try {
    return [
      await time('labels', header),
      await time('predictions', modelHeader, path.join(models, 'bike-catboost', 'model.onnx')),
    ];
  } finally {
    await rm(folder, { recursive: true });
  }
}
