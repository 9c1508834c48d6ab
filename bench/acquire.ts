import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { acquire } from '../src/analyses/acquire/acquire';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import type { AcquisitionResult } from '../src/protocol/results/acquire';
import type { Options } from '../src/protocol/options/options';
import { sumTask, sumTaskCap, switchTask } from './support/acquire-tasks';
import type { Figure } from './support/figure';
import { dataFile, type Folders, modelFolder } from './support/peers';

const FOLDER = 'out/bench/acquire';

/** The paper's ablations, on the switch task. */
const ABLATIONS: Record<string, Options> = {
  'context 1': { context: 1 },
  'mlp policy': { policy: 'mlp' },
  'mlp policy, Kernel SHAP teacher': { policy: 'mlp', teacher: 'kernel' },
  'mlp policy, LIME teacher': { policy: 'mlp', teacher: 'lime' },
};

/** Two tasks with known answers, and the time that a large table takes. */
export async function run(folders: Folders): Promise<Figure[]> {
  const gated = switchTask(1500, 0);
  const pair = { mostFeatures: 2 };
  const figures: Figure[] = [
    { name: 'switch task, accuracy with 2 features', value: await accuracyOn(gated, pair), atLeast: 0.98 },
  ];
  for (const [name, options] of Object.entries(ABLATIONS))
    figures.push({ name: `switch task, ${name}`, value: await accuracyOn(gated, { ...pair, ...options }) });
  figures.push({
    name: 'Gaussian sum, accuracy with 5 of 20 features',
    value: await accuracyOn(sumTask(10_000, 0), { mostFeatures: 5, epochs: 4 }),
    atMost: sumTaskCap(5) + 0.03,
    detail: `the cap is ${sumTaskCap(5).toFixed(3)}, and 0.03 is three standard errors`,
  });
  return [...figures, ...(await adult(folders))];
}

async function accuracyOn(
  { model, table }: ReturnType<typeof switchTask>,
  options: Options,
): Promise<number> {
  const files = { model: path.join(FOLDER, 'model.onnx'), data: path.join(FOLDER, 'data.csv') };
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(files.model, model);
  writeFileSync(files.data, table);
  const { stopping } = await acquire({ ...files, target: 'y', options }, new Loader(), UNWATCHED);
  return stopping[stopping.length - 1].score.value;
}

async function adult(folders: Folders): Promise<Figure[]> {
  const folder = modelFolder(folders, 'adult-lightgbm', 'adult.csv');
  const { target } = JSON.parse(readFileSync(path.join(folder, 'expected.json'), 'utf8')) as {
    target: string;
  };
  const study = { model: path.join(folder, 'model.onnx'), data: dataFile(folders, 'adult.csv'), target };
  const before = process.cpuUsage();
  const result = await acquire({ ...study, options: {} }, new Loader(), UNWATCHED);
  return [
    { name: 'adult.csv, seconds of processor time', value: process.cpuUsage(before).user / 1e6, atMost: 75 },
    { name: 'adult.csv, mean AUROC', value: result.byFeatures.means.policy.value, detail: rivalsOf(result) },
  ];
}

function rivalsOf({ byFeatures: { means }, firstStage }: AcquisitionResult): string {
  const rivals = {
    'stage 1': firstStage,
    static: means.static,
    random: means.random,
    hindsight: means.hindsight,
  };
  return Object.entries(rivals)
    .map(([name, mean]) => `${name} ${mean?.value.toFixed(4)}`)
    .join(', ');
}
