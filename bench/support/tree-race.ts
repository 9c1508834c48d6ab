import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { explain } from '../../src/analyses/explain/explain';
import { UNWATCHED } from '../../src/analyses/job';
import { Loader } from '../../src/analyses/setup/loader';
import { largestMagnitude } from '../../src/math/vectors';
import type { Study } from '../../src/protocol/options/options';
import type { Figure } from './figure';
import { dataFile, type Folders, python } from './peers';

const REPEATS = 3;
/** The peers sum in single precision. */
const MOST_DIFFERENCE = 1e-4;

const DATASETS = { 'depth-6': 'california.csv', 'depth-10': 'adult.csv', forest: 'california.csv' };

/** The model, rows and background that all sides get. */
export interface Race {
  folder: string;
  rowCount: number;
  study: Study;
}

export interface Finish {
  who: string;
  seconds: number;
  /** Of the rows that were run. If those are not all, the time is scaled up from them. */
  values: number[][];
}

/** Without a `backgroundCount`, the race is for path-dependent values, which need the library's own file. */
export function setUpRace(
  folders: Folders,
  name: keyof typeof DATASETS,
  rowCount: number,
  backgroundCount?: number,
): Race {
  const folder = path.join('out/bench', `trees-${name}`);
  if (!existsSync(path.join(folder, 'model.onnx'))) {
    mkdirSync(folder, { recursive: true });
    python('train_trees.py', name, dataFile(folders, DATASETS[name]), folder);
  }
  const [header, ...lines] = readFileSync(path.join(folder, 'table.csv'), 'utf8').trim().split(/\r?\n/);
  const write = (file: string, rows: string[]): string => {
    writeFileSync(path.join(folder, file), [header, ...rows].join('\n'));
    return path.join(folder, file);
  };
  const study: Study = {
    model: path.join(folder, backgroundCount ? 'model.onnx' : 'model.json'),
    data: write('data.csv', lines.slice(0, rowCount)),
    background: backgroundCount ? write('background.csv', lines.slice(-backgroundCount)) : undefined,
    target: header.split(',').at(-1),
    options: { rows: 'all', method: 'tree', game: backgroundCount ? 'marginal' : 'path-dependent' },
  };
  return { folder, rowCount, study };
}

/**
 * The best of a few runs, each from a newly loaded model, so that nothing is left from the run before. Reading the
 * files is left out. Tracing the graph and checking every row against the runtime are not.
 */
export async function runAttrix({ study }: Race): Promise<Finish> {
  const finishes: Finish[] = [];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const loader = new Loader();
    await loader.setup(study);
    const start = performance.now();
    const { result } = await explain(study, loader, UNWATCHED);
    const seconds = (performance.now() - start) / 1000;
    if (result.method !== 'tree') throw new Error(result.warnings.join(' '));
    finishes.push({ who: 'Attrix', seconds, values: result.rows.map(({ values }) => values) });
  }
  return fastest(finishes);
}

/** A peer that explains one row at a time may be given fewer `rows`. */
export function runPeer(
  who: 'Woodelf' | 'shap' | 'shapiq' | 'XGBoost',
  { folder, rowCount, study }: Race,
  { rows = rowCount, repeats = REPEATS } = {},
): Finish {
  const args = [who, folder, study.data, study.background ?? '-', rows, repeats];
  const { seconds, values } = python<Omit<Finish, 'who'>>('run_trees.py', ...args);
  return { who, seconds: (seconds * rowCount) / rows, values };
}

export function fastest(finishes: Finish[]): Finish {
  return finishes.reduce((best, next) => (next.seconds < best.seconds ? next : best));
}

/** The ratio of the speeds, and whether the values agree. */
export function compare(own: Finish, peer: Finish, atLeast?: number): Figure[] {
  const scaled = peer.values.length < own.values.length ? `, from ${peer.values.length} rows` : '';
  const gaps = peer.values.flatMap((values, row) => values.map((value, at) => value - own.values[row][at]));
  return [
    {
      name: `times ${peer.who}'s speed`,
      value: peer.seconds / own.seconds,
      atLeast,
      detail: `${own.seconds.toFixed(3)} s against ${peer.seconds.toFixed(2)} s${scaled}`,
    },
    { name: 'largest difference from its values', value: largestMagnitude(gaps), atMost: MOST_DIFFERENCE },
  ];
}
