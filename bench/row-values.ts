import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { auc } from '../src/math/metrics';
import { Random } from '../src/math/random';
import { mean, range } from '../src/math/vectors';
import type { RowValuesResult } from '../src/protocol/results/row-values';
import type { Figure } from './support/figure';
import { dataFile, type Folders } from './support/peers';

const SPLITS = 5;
const VALIDATION_ROWS = 1000;
/** Makes the command line say what it used, as it ends. */
const REPORT_USAGE = `data:text/javascript,process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())))`;

/** KNN-Shapley on Adult with the default settings, through the built command line. */
export function run(folders: Folders): Figure[] {
  const [header, ...lines] = readFileSync(dataFile(folders, 'adult.csv'), 'utf8').trim().split(/\r?\n/);
  execFileSync(process.execPath, ['scripts/build.mjs']);
  const folder = mkdtempSync(path.join(os.tmpdir(), 'attrix-'));
  const value = (
    training: string[],
    validation: string[],
  ): { result: RowValuesResult; usage: NodeJS.ResourceUsage } => {
    const files = Object.entries({ data: training, validation }).flatMap(([flag, rows]) => {
      writeFileSync(path.join(folder, `${flag}.csv`), [header, ...rows].join('\n'));
      return [`--${flag}`, path.join(folder, `${flag}.csv`)];
    });
    const command = [
      '--import',
      REPORT_USAGE,
      'dist/cli.js',
      'value',
      'rows',
      ...files,
      '--target',
      'income',
      '--json',
    ];
    const output = execFileSync(process.execPath, command, {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
      stdio: 'pipe',
    });
    const [result, usage] = output.trim().split('\n');
    return {
      result: JSON.parse(result) as RowValuesResult,
      usage: JSON.parse(usage) as NodeJS.ResourceUsage,
    };
  };

  try {
    const trials = range(SPLITS).map((seed) => {
      const random = new Random(seed);
      const shuffled = random.shuffle([...lines]);
      const flipped = new Set(random.sample(5000, 500));
      const training = shuffled.slice(0, 5000).map((line, row) => (flipped.has(row) ? flip(line) : line));
      const { result, usage } = value(training, shuffled.slice(-VALIDATION_ROWS));
      const suspicions = result.values.map((own) => -(own ?? 0));
      return {
        found: auc(
          range(5000).map((row) => Number(flipped.has(row))),
          suspicions,
        ).value,
        usage,
      };
    });
    const found = trials.map((trial) => trial.found);
    const pool = lines.slice(VALIDATION_ROWS);
    const { usage } = value(
      range(100_000).map((row) => pool[row % pool.length]),
      lines.slice(0, VALIDATION_ROWS),
    );
    return [
      {
        name: 'AUC of low values for 10% flipped labels in 5,000 rows, worst split',
        value: Math.min(...found),
        atLeast: 0.85,
        detail: `mean of ${SPLITS}: ${mean(found).toFixed(3)}`,
      },
      {
        name: 'CPU seconds for 5,000 x 1,000 rows, whole command',
        value: mean(trials.map((trial) => trial.usage.userCPUTime)) / 1e6,
      },
      { name: 'CPU seconds for 100,000 x 1,000 rows, whole command', value: usage.userCPUTime / 1e6 },
      { name: 'Peak memory for 100,000 x 1,000 rows, MB', value: usage.maxRSS / 1024, atMost: 1000 },
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function flip(line: string): string {
  return line.endsWith('>50K') ? line.replace(/>50K$/, '<=50K') : line.replace(/<=50K$/, '>50K');
}
