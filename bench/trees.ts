import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { explain } from '../src/analyses/explain/explain';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/loader';
import { Random } from '../src/math/random';
import { largestMagnitude, range } from '../src/math/vectors';
import type { Sources } from '../src/protocol/sources';
import type { ExplainResult } from '../src/protocol/results';
import type { Figure } from './figure';
import { dataFile, type Folders, modelFolder, python } from './peers';

const ROWS = 10_000;
const BACKGROUND_ROWS = 1000;
const REPEATS = 3;

/** Exact values for boosted trees, beside Woodelf. Reading the files is left out on both sides. */
export async function run(folders: Folders): Promise<Figure[]> {
  const folder = modelFolder(folders, 'california-xgboost', 'california.csv');
  const sources = { model: path.join(folder, 'model.onnx'), target: 'MedHouseVal', ...writeTables(folders) };
  const peer = python<{ seconds: number; values: number[][] }>(
    'run_woodelf.py',
    path.join(folder, 'model.json'),
    sources.data,
    sources.background,
    ROWS,
    REPEATS,
  );
  const usual = await time(sources, ROWS);
  const tenfold = await time(sources, 10 * ROWS);
  const gaps = usual.result.rows.flatMap(({ values }, row) =>
    values.map((value, at) => value - peer.values[row][at]),
  );

  const seconds = (value: number): string => `${value.toFixed(2)} s`;
  return [
    {
      name: "times Woodelf's speed, 10,000 rows x 1,000 background",
      value: peer.seconds / usual.seconds,
      atLeast: 2,
      detail: `${seconds(usual.seconds)} against ${seconds(peer.seconds)}`,
    },
    { name: 'largest difference from its values', value: largestMagnitude(gaps), atMost: 1e-4 },
    {
      name: 'time for ten times the rows',
      value: tenfold.seconds / usual.seconds,
      atMost: 12,
      detail: seconds(tenfold.seconds),
    },
    { name: 'seconds for the whole command, from start-up to saved JSON', value: timeCommand(sources) },
  ];
}

/** The dataset has 20,640 rows, so the larger table draws from it with replacement. */
function writeTables(folders: Folders): { data: string; background: string; usual: string } {
  const [header, ...lines] = readFileSync(dataFile(folders, 'california.csv'), 'utf8').trim().split('\n');
  const random = new Random(0);
  random.shuffle(lines);
  const write = (name: string, rows: string[]): string => {
    mkdirSync('out/bench', { recursive: true });
    writeFileSync(`out/bench/${name}`, [header, ...rows].join('\n'));
    return `out/bench/${name}`;
  };
  const repeated = range(9 * ROWS).map(() => lines[random.below(lines.length)]);
  return {
    data: write('california-many.csv', lines.slice(0, ROWS).concat(repeated)),
    usual: write('california-usual.csv', lines.slice(0, ROWS)),
    background: write('california-background.csv', lines.slice(-BACKGROUND_ROWS)),
  };
}

/** The best of a few runs, each from a newly loaded model, so that no table is left from the run before. */
async function time(sources: Sources, rowCount: number): Promise<{ seconds: number; result: ExplainResult }> {
  const runs = [];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const loader = new Loader();
    await loader.setup(sources);
    const start = performance.now();
    const { result } = await explain(
      { ...sources, options: { rows: `0-${rowCount - 1}` } },
      loader,
      UNWATCHED,
    );
    runs.push({ seconds: (performance.now() - start) / 1000, result });
  }
  return runs.reduce((best, next) => (next.seconds < best.seconds ? next : best));
}

function timeCommand({
  model,
  usual,
  background,
}: {
  model: string;
  usual: string;
  background: string;
}): number {
  const flags = ['--model', model, '--data', usual, '--background', background, '--target', 'MedHouseVal'];
  const start = performance.now();
  execFileSync(process.execPath, ['dist/cli.js', 'explain', ...flags, '--out', 'out/bench/values.json'], {
    stdio: 'pipe',
  });
  return (performance.now() - start) / 1000;
}
