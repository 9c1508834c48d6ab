import { createHash } from 'node:crypto';
import { mkdir, readFile } from 'node:fs/promises';
import path from 'node:path';
import { stampsOf } from '../analyses/setup/loader';
import { writeAtomically } from '../data/files';
import { fromLosslessJson, toLosslessJson } from '../protocol/lossless';
import type { Study } from '../protocol/options/options';
import type { RequestName, Stale } from '../protocol/messages/requests';
import { ROW_ACTIVITIES } from '../protocol/messages/views';
import { reopenCrowd, saveCrowd } from './saved-crowd';

export const SAVED_VERSION = 1;

/** The results worth keeping. The others are quick, or are no results. */
const KEPT: RequestName[] = [
  'row',
  'manyRows',
  'games',
  'trust',
  'interactions',
  'significance',
  'audit',
  'importance',
  'drift',
  'counterfactuals',
  'comparison',
  'rowValues',
  'ruleValues',
  'clientValues',
  'inclusion',
  'acquisition',
];

interface Entry {
  /** Of the text that follows it, since a changed digit is still JSON. Earlier releases wrote none. */
  checksum?: string;
  schemaVersion: typeof SAVED_VERSION;
  /** All that was asked, but for the content of the files. */
  question: string;
  /** The size and time of each file, as they were when the job began. */
  stamps: Record<string, string>;
  savedAt: number;
  value: unknown;
}

/** The place of one request's result, and what it holds of an answer. */
export interface Slot {
  /** The same question was answered from the same files. */
  current?: Pick<Entry, 'value' | 'savedAt'>;
  /** The same question was answered, but files have changed since. */
  stale?: Stale<unknown>;
  save(value: unknown): Promise<void>;
}

/** A folder holds the latest result of each kind for each table, so it does not grow with use. */
export async function openSlot(folder: string, name: RequestName, params: object): Promise<Slot | undefined> {
  if (!KEPT.includes(name)) return undefined;
  const { study, row, all, wish } = params as { study: Study; row?: number; all?: boolean; wish?: unknown };
  const file = path.join(folder, `${digest(study.data)}-${name}.json`);
  // A graph counts by its text, which is the same whether or not it is open in an editor.
  const graphText = study.graphText ?? (study.graph && (await readFile(study.graph, 'utf8').catch(() => '')));
  const isOfRow = ROW_ACTIVITIES.some((activity) => activity === name);
  const isOfMany = name === 'manyRows' || name === 'significance';
  const question = digest(inOrder([{ ...study, graphText }, isOfRow && row, isOfMany && all, wish]));
  const stamps = await stampsOf({ ...study, graph: undefined });

  const save = async (whole: unknown): Promise<void> => {
    await mkdir(folder, { recursive: true });
    const value = await saveCrowd(file, whole);
    const entry: Entry = { schemaVersion: SAVED_VERSION, question, stamps, savedAt: Date.now(), value };
    await writeAtomically(file, withChecksum(toLosslessJson(entry)), { isCache: true });
  };
  const entry = await readEntry(file);
  if (entry?.question !== question) return { save };
  const changed = Object.keys(stamps).filter((source) => stamps[source] !== entry.stamps[source]);
  if (changed.length === 0)
    return { save, current: { ...entry, value: await reopenCrowd(file, entry.value) } };
  return { save, stale: { value: entry.value, files: changed.map((source) => path.basename(source)) } };
}

/** A file that is missing, damaged or of a later format only means that the result is worked out again. */
async function readEntry(file: string): Promise<Entry | undefined> {
  try {
    const text = await readFile(file, 'utf8');
    const entry = fromLosslessJson(text) as Entry;
    const isEarlier = text.startsWith('{"schemaVersion":');
    if (!isEarlier && text !== withChecksum(`{${text.slice(text.indexOf(',') + 1)}`)) return undefined;
    return entry.schemaVersion === SAVED_VERSION && entry.stamps && entry.value ? entry : undefined;
  } catch {
    return undefined;
  }
}

function withChecksum(json: string): string {
  return `{"checksum":"${digest(json)}",${json.slice(1)}`;
}

/** JSON that does not depend on the order in which keys were set. */
function inOrder(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) =>
    part && typeof part === 'object' && !Array.isArray(part)
      ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)))
      : part,
  );
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 24);
}
