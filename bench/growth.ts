import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { explain } from '../src/analyses/explain/explain';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { writeAtomically } from '../src/data/files';
import { csvLines } from '../src/data/csv/write-csv';
import { Random } from '../src/math/random';
import { range } from '../src/math/vectors';
import type { Method, Study } from '../src/protocol/options/options';
import type { Figure } from './support/figure';
import { randomRows, randomTrees } from './support/random-trees';

const FOLDER = 'out/growth';
const FACTOR = 10;
/** Linear growth, and a fifth for noise. */
const MOST_GROWTH = 1.2 * FACTOR;

type Size = Record<'rows' | 'background rows' | 'features' | 'trees', number>;

interface Cost {
  seconds: number;
  /** The process's peak, and how far that is above its start. */
  peakMB: number;
  addedMB: number;
  modelRows: number;
}

/** From the files to the result, on random numbers and random trees of depth 6. Each size has a process of its own. */
export async function run(): Promise<Figure[]> {
  mkdirSync(FOLDER, { recursive: true });
  const figures = [
    ...(await grow('tree', { rows: 10_000, 'background rows': 1000, features: 20, trees: 100 })),
    ...(await grow('sampled', { rows: 10, 'background rows': 100, features: 20, trees: 20 })),
  ];
  rmSync(FOLDER, { recursive: true });
  return figures;
}

async function grow(method: Method, size: Size): Promise<Figure[]> {
  const usual = await costOf(method, size);
  const sizes = Object.entries(size).map(([name, count]) => `${count} ${name}`);
  const figures: Figure[] = [
    {
      name: `${method}: seconds for ${sizes.join(', ')}`,
      value: usual.seconds,
      detail: `peak ${usual.peakMB.toFixed(0)} MB, ${usual.modelRows} model rows`,
    },
  ];
  for (const [name, count] of Object.entries(size)) {
    const { seconds, peakMB, addedMB, modelRows } = await costOf(method, { ...size, [name]: FACTOR * count });
    figures.push(
      {
        name: `${method}: time for ${FACTOR} times the ${name}`,
        value: seconds / usual.seconds,
        atMost: MOST_GROWTH,
        detail: `${seconds.toFixed(2)} s, ${modelRows} model rows`,
      },
      {
        name: 'its memory beyond start-up',
        value: addedMB / usual.addedMB,
        atMost: MOST_GROWTH,
        detail: `peak ${peakMB.toFixed(0)} MB`,
      },
    );
  }
  return figures;
}

async function costOf(method: Method, size: Size): Promise<Cost> {
  const [model, data, background] = ['model.onnx', 'data.csv', 'background.csv'].map((name) =>
    path.join(FOLDER, name),
  );
  const names = range(size.features).map((column) => `x${column}`);
  writeFileSync(model, randomTrees(new Random(0), size.trees, size.features));
  await writeAtomically(data, csvLines(names, randomRows(new Random(1), size.rows, size.features)));
  await writeAtomically(
    background,
    csvLines(names, randomRows(new Random(2), size['background rows'], size.features)),
  );

  const study: Study = { model, data, background, options: { method, rows: 'all' } };
  const script = `require(${JSON.stringify(__filename)}).measure(${JSON.stringify(study)})`;
  return JSON.parse(execFileSync(process.execPath, ['--eval', script], { encoding: 'utf8' })) as Cost;
}

/** What the process of one size runs. */
export async function measure(study: Study): Promise<void> {
  const [start, startMB] = [performance.now(), process.memoryUsage.rss() / 1e6];
  const { modelRows } = (await explain(study, new Loader(), UNWATCHED)).result;
  const seconds = (performance.now() - start) / 1000;
  const peakMB = (process.resourceUsage().maxRSS * 1024) / 1e6;
  console.log(JSON.stringify({ seconds, peakMB, addedMB: peakMB - startMB, modelRows } satisfies Cost));
}
