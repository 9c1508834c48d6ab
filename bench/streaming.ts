import { spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { writeAtomically } from '../src/data/files';
import { csvLines } from '../src/data/csv/write-csv';
import { Random } from '../src/math/random';
import { range } from '../src/math/vectors';
import type { Figure } from './support/figure';
import { randomRows, randomTrees } from './support/random-trees';

const ROWS = 1_000_000;
const COLUMNS = 20;
const TREES = 20;
const FOLDER = 'out/streaming';

/** The whole command, from a CSV file to a saved result, on random numbers and random trees. */
export async function run(): Promise<Figure[]> {
  mkdirSync(FOLDER, { recursive: true });
  const [model, data, probe] = ['model.onnx', 'data.csv', 'usage.cjs'].map((name) =>
    path.resolve(FOLDER, name),
  );
  const random = new Random(0);
  writeFileSync(model, randomTrees(random, TREES, COLUMNS));
  const names = range(COLUMNS).map((column) => `x${column}`);
  await writeAtomically(data, csvLines(names, randomRows(random, ROWS, COLUMNS)));
  writeFileSync(probe, `process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())));`);

  const figures = ['parquet', 'csv'].map((ending): Figure => {
    const out = path.join(FOLDER, `values.${ending}`);
    const command = ['--require', probe, 'dist/cli.js', 'explain', '--model', model, '--data', data];
    const { status, stdout, stderr } = spawnSync(process.execPath, [
      ...command,
      '--method',
      'tree',
      '--out',
      out,
    ]);
    if (status !== 0) throw new Error(stderr.toString());
    const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stdout.toString()) as NodeJS.ResourceUsage;
    const seconds = (userCPUTime + systemCPUTime) / 1e6;
    return {
      name: `peak MB for 1,000,000 rows x ${COLUMNS} columns, saved as .${ending}`,
      value: (maxRSS * 1024) / 1e6,
      atMost: 1000,
      detail: `${seconds.toFixed(0)} s of CPU, a file of ${(statSync(out).size / 1e6).toFixed(0)} MB`,
    };
  });
  rmSync(FOLDER, { recursive: true });
  return figures;
}
