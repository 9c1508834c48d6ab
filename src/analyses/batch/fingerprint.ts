import { createHash, randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { version } from '../../../package.json';
import { readFault } from '../../data/files';
import { splitModelPath } from '../../protocol/study/model-files';
import { DEFAULTS, type Study } from '../../protocol/options/options';
import type { Runtime } from '../../protocol/results/results';
import { FILE_KEYS } from '../../protocol/study/sources';

/** All that decides the numbers, by name. Files count by content, so they may lie elsewhere on each machine. */
export type Fingerprint = Record<string, string>;

const DIGEST_LENGTH = 24;

export const digestOf = (text: string): string =>
  createHash('sha256').update(text).digest('hex').slice(0, DIGEST_LENGTH);

export async function fingerprintOf(study: Study, rows: number[], runtime: Runtime): Promise<Fingerprint> {
  const { options, ...sources } = study;
  const { seed = DEFAULTS.seed, method = 'auto' } = options;
  const choices: Record<string, unknown> = { ...sources, ...options, seed, method, runtime, version };
  const fingerprint: Fingerprint = {};
  for (const [key, value] of Object.entries(choices))
    if (value !== undefined) fingerprint[key] = JSON.stringify(value);
  for (const key of FILE_KEYS) {
    if (sources[key] === undefined) continue;
    const { file, member } = splitModelPath(sources[key]);
    // Exporters put large weights in a second file with this name.
    const weights = key === 'model' ? await digestFile(`${file}.data`) : '';
    fingerprint[key] = digestOf([await digestFile(file), weights, member].join());
  }
  return { ...fingerprint, rows: digestOf(rows.join()) };
}

/** What two fingerprints differ in. */
export function differences(first: Fingerprint, second: Fingerprint): string[] {
  return Object.keys({ ...first, ...second }).filter((key) => first[key] !== second[key]);
}

async function digestFile(file: string): Promise<string> {
  const stats = await stat(file).catch(() => undefined);
  if (!stats) return '';
  // A pipe cannot be read twice, so it never counts as the same.
  if (!stats.isFile()) return randomUUID();
  const hash = createHash('sha256');
  try {
    for await (const block of createReadStream(file, { highWaterMark: 1 << 20 }))
      hash.update(block as Buffer);
  } catch (error) {
    throw readFault(error, file);
  }
  return hash.digest('hex');
}
