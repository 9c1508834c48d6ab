import { stat } from 'node:fs/promises';
import { splitModelPath } from '../../protocol/study/model-files';

/** A text that changes when the file does. */
export async function stamp(file: string): Promise<string> {
  const stats = await stat(file).catch(() => undefined);
  // A pipe's time moves with each write to it, and it can be read only once.
  if (stats?.isFIFO()) return file;
  return `${file} ${stats?.size} ${stats?.mtimeMs}`;
}

/** Exporters put large weights in a second file with this name. */
export async function modelStamp(file: string): Promise<string[]> {
  return [await stamp(splitModelPath(file).file), await stamp(`${file}.data`)];
}
