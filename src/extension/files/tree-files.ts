import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { setImmediate as pause } from 'node:timers/promises';
import { HEAD_BYTES, treeFormatOf } from '../../protocol/study/model-files';

/** Endings that XGBoost and LightGBM share with files of all sorts. */
export const SHARED_ENDINGS = ['json', 'txt'];

/** On a slow disk, that may be a single file. */
const MS_BETWEEN_PAUSES = 5;

/** Empty if the file cannot be read. */
export function headOf(file: string, length = HEAD_BYTES): Buffer {
  let descriptor: number | undefined;
  try {
    // Opening a pipe would wait for ever.
    if (!statSync(file).isFile()) return Buffer.alloc(0);
    descriptor = openSync(file, 'r');
    const head = Buffer.alloc(length);
    return head.subarray(0, readSync(descriptor, head));
  } catch {
    return Buffer.alloc(0);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function hasSharedEnding(file: string): boolean {
  return SHARED_ENDINGS.some((ending) => file.toLowerCase().endsWith(`.${ending}`));
}

/** A `.json` or `.txt` file is a model only if its first bytes say so. */
export function holdsTrees(file: string): boolean {
  return hasSharedEnding(file) && treeFormatOf(headOf(file)) !== undefined;
}

/** The same for many files, without holding up the editor. */
export async function thoseWithTrees(files: string[]): Promise<string[]> {
  const found: string[] = [];
  let resumed = performance.now();
  for (const file of files.filter(hasSharedEnding)) {
    if (holdsTrees(file)) found.push(file);
    if (performance.now() - resumed < MS_BETWEEN_PAUSES) continue;
    await pause();
    resumed = performance.now();
  }
  return found;
}
