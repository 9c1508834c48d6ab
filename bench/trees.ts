import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { explain } from '../src/analyses/explain/explain';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import type { Figure } from './support/figure';
import type { Folders } from './support/peers';
import { compare, type Race, runAttrix, runPeer, setUpRace } from './support/tree-race';

const SINGLE_ROWS = 50;

/** XGBoost on California, 100 trees of depth 6: 10,000 rows against a background of 1,000. */
export async function run(folders: Folders): Promise<Figure[]> {
  return raceBoosted(setUpRace(folders, 'depth-6', 10_000, 1000));
}

export async function raceBoosted(race: Race): Promise<Figure[]> {
  const own = await runAttrix(race);
  return [
    ...compare(own, runPeer('Woodelf', race, { repeats: 2 }), 5),
    ...compare(own, runPeer('shap', race, { rows: 50, repeats: 2 }), 500),
    ...(await timeAlone(race)),
  ];
}

export async function timeAlone(race: Race): Promise<Figure[]> {
  return [
    { name: 'milliseconds for one more row', value: await timeNextRow(race), atMost: 100 },
    { name: 'seconds for the whole command, from start-up to saved JSON', value: timeCommand(race) },
  ];
}

async function timeNextRow({ study }: Race): Promise<number> {
  const loader = new Loader();
  const explainRow = (row: number): Promise<unknown> =>
    explain({ ...study, options: { ...study.options, rows: String(row) } }, loader, UNWATCHED);
  await explainRow(0);
  const start = performance.now();
  for (let row = 1; row <= SINGLE_ROWS; row++) await explainRow(row);
  return (performance.now() - start) / SINGLE_ROWS;
}

function timeCommand({ folder, study: { model, data, background, target } }: Race): number {
  const out = path.join(folder, 'values.json');
  const flags = Object.entries({ model, data, background, target, out, rows: 'all' });
  const command = ['dist/cli.js', 'explain', ...flags.map(([name, value]) => `--${name}=${value}`)];
  const start = performance.now();
  execFileSync(process.execPath, command, { stdio: 'pipe' });
  return (performance.now() - start) / 1000;
}
