import { readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { range } from '../../math/vectors';
import type { Model } from '../../models/model';
import { InputError } from '../../protocol/errors';
import { isImageFile } from '../../protocol/study/pieces-sources';
import { countOf, listOf, quote } from '../../protocol/words';
import { readLabels } from '../setup/labels';

/** One of the images that a network learns from. */
export interface Entry {
  file: string;
  /** Its path within the folder, its size and its time. */
  stamp: unknown;
  /** The sub-folder that it is in. */
  label?: string;
}

/** How many images something needs to learn from, and what to do with fewer. */
interface Need {
  learner: string;
  fewest: number;
  remedy: string;
}

/** The images in a folder and all below it, but for hidden ones, in the order of their paths. */
export async function listImages(folder: string, { learner, fewest, remedy }: Need): Promise<Entry[]> {
  const names = await readdir(folder, { recursive: true }).catch(() => {
    throw new InputError(
      `${quote(folder)} is no folder that can be read. Choose one that holds the training images.`,
    );
  });
  const entries: Entry[] = [];
  for (const name of names.filter(isImageFile).sort()) {
    const [file, parts] = [path.join(folder, name), name.split(path.sep)];
    const stats = await stat(file).catch(() => undefined);
    if (!stats?.isFile() || parts.some((part) => part.startsWith('.'))) continue;
    entries.push({ file, stamp: [parts, stats.size, stats.mtimeMs], label: parts.at(1) && parts[0] });
  }
  if (entries.length >= fewest) return entries;
  throw new InputError(
    `${quote(folder)} holds ${countOf(entries.length, 'PNG or JPEG image')}, and ${learner} needs at least ${fewest}. ${remedy}`,
  );
}

/** The model's class that each image's sub-folder names. */
export function classesOf(
  entries: Entry[],
  model: Model,
  folder: string,
): { outputs: number[]; note?: string } {
  const levels = [...new Set(entries.flatMap(({ label }) => label ?? []))];
  if (
    model.task !== 'classification' ||
    levels.length < 2 ||
    entries.some(({ label }) => label === undefined)
  ) {
    throw new InputError(
      `To learn from labels, the model must be a classifier, and each image of ${quote(folder)} must be in one of two or more sub-folders, named for its class. Sort them so, or train on the model.`,
    );
  }
  const codes = Int32Array.from(range(levels.length));
  const labels = readLabels({
    model,
    target: {
      name: path.basename(folder),
      kind: 'category',
      values: Float64Array.from(codes),
      spelling: { codes, levels },
    },
  });
  const unknown = levels.filter((_, level) => !labels || Number.isNaN(labels.values[level]));
  if (!labels || unknown.length > 0) {
    throw new InputError(
      `${model.name} has no class ${listOf(unknown, 5)}. Name the sub-folders of ${quote(folder)} for its classes, ${listOf(model.outputs, 10)}.`,
    );
  }
  return {
    outputs: entries.map(({ label = '' }) => labels.values[levels.indexOf(label)]),
    note: labels.note,
  };
}
