import { execSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { ADULT_GRAPH, adultStudy, writeRows } from './editor/jobs';
import { LARGE_ROWS, useLargeTable } from './editor/large-table';
import { useSampledJobs } from './editor/sampled-jobs';
import { visit } from './editor/window';
import type { Figure } from './support/figure';
import type { Folders } from './support/peers';

/** The packaged extension in real VS Code, used by keyboard and mouse. It needs what the end-to-end tests need. */
export async function run(folders: Folders): Promise<Figure[]> {
  execSync('npm run --silent package');
  const files = writeWorkspace(folders);
  return [...(await visit(files, useLargeTable)), ...(await visit(files, useSampledJobs))];
}

export function writeWorkspace(folders: Folders): string {
  const { model, data, target, options } = adultStudy(folders);
  const file = (name: string): string => path.join('out/bench/editor/files', name);
  writeRows(data, file('large.csv'), LARGE_ROWS);
  writeFileSync(file('adult.csv'), readFileSync(data));
  writeFileSync(file('model.onnx'), readFileSync(model!));
  writeFileSync(file('adult.dag'), ADULT_GRAPH);
  const studies = {
    large: { data: 'large.csv' },
    adult: { data: 'adult.csv', target, graph: 'adult.dag', options: { ...options, game: 'marginal' } },
  };
  for (const [name, study] of Object.entries(studies))
    writeFileSync(
      file(`${name}.attrix.json`),
      JSON.stringify({ schemaVersion: 1, model: 'model.onnx', ...study }),
    );
  return file('');
}
