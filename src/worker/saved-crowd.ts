import { subtle } from 'node:crypto';
import { readFile, rm } from 'node:fs/promises';
import { deserialize, serialize } from 'node:v8';
import { writeAtomically } from '../data/files';
import type { Crowd, Crowded } from '../protocol/messages/crowd';

/** As JSON, a crowd would hold up the worker for seconds. So it lies beside its result, which keeps its digest. */

const crowdFileOf = (file: string): string => file.replace(/\.json$/, '.crowd');

const digestOf = async (bytes: Buffer): Promise<string> =>
  Buffer.from(await subtle.digest('SHA-256', bytes)).toString('hex');

/** Returns what is left to save in `file`. */
export async function saveCrowd(file: string, value: unknown): Promise<unknown> {
  const { crowd, ...rest } = value as Crowded;
  if (!crowd) {
    await rm(crowdFileOf(file), { force: true });
    return value;
  }
  const bytes = serialize(crowd);
  await writeAtomically(crowdFileOf(file), bytes, { isCache: true });
  return { ...rest, crowdDigest: await digestOf(bytes) };
}

/** A result whose crowd is missing or damaged still has its own points, and its view says how many are drawn. */
export async function reopenCrowd(file: string, value: unknown): Promise<unknown> {
  const { crowdDigest, ...rest } = value as { crowdDigest?: string };
  if (crowdDigest === undefined) return value;
  try {
    const bytes = await readFile(crowdFileOf(file));
    return (await digestOf(bytes)) === crowdDigest ? { ...rest, crowd: deserialize(bytes) as Crowd } : rest;
  } catch {
    return rest;
  }
}
