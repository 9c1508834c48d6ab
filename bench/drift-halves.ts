import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { drift } from '../src/analyses/drift/drift';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { Random } from '../src/math/random';
import type { Study } from '../src/protocol/options/options';
import type { Figure } from './support/figure';

const SPLITS = 60;
const HALF = 400;
/** At a true rate of 5%, more false findings than this come about once in a hundred runs. */
const MOST_RATE = 7 / SPLITS;

/** How often two random halves of one table have a significant cause, with the default settings. */
export async function run({ data }: { data: string }): Promise<Figure[]> {
  const sample = { model: 'media/sample/model.onnx', graph: 'media/sample/loans.dag', target: 'outcome' };
  return [
    await falseFindings(path.join(data, 'adult.csv'), { target: 'income' }),
    await falseFindings(path.join(data, 'bike-hourly.csv'), { target: 'count' }),
    await falseFindings('media/sample/loans-train.csv', sample),
  ];
}

async function falseFindings(file: string, sources: Partial<Study>): Promise<Figure> {
  const [header, ...lines] = (await readFile(file, 'utf8')).trim().split(/\r?\n/);
  const folder = await mkdtemp(path.join(os.tmpdir(), 'attrix-'));
  const halves = ['old.csv', 'new.csv'].map((name) => path.join(folder, name));
  let [findings, moves, outside, count] = [0, 0, 0, 0];
  try {
    for (let split = 0; split < SPLITS; split++) {
      new Random(split).shuffle(lines);
      for (const [at, half] of halves.entries())
        await writeFile(half, [header, ...lines.slice(at * HALF, (at + 1) * HALF)].join('\n'));
      const study = { ...sources, data: halves[0], new: halves[1], options: {} };
      const { significant, columns, values, standardErrors } = await drift(study, new Loader(), UNWATCHED);
      findings += Number(significant.length > 0);
      moves += Number(columns.some(({ moved }) => moved));
      outside += values.filter((value, at) => Math.abs(value) > 1.96 * standardErrors[at]).length;
      count += values.length;
    }
  } finally {
    await rm(folder, { recursive: true });
  }
  return {
    name: `Share of random halves of ${path.basename(file)} with a significant cause`,
    value: findings / SPLITS,
    atMost: MOST_RATE,
    detail: `stated 0.05; a column moved in ${moves} of ${SPLITS}; ${(outside / count).toFixed(3)} of single 95% intervals missed zero`,
  };
}
