import { stat } from 'node:fs/promises';
import path from 'node:path';
import { emptyImage, type Image } from '../../../data/images/image';
import { readImage } from '../../../data/images/read-image';
import { gridSegments, type Segments } from '../../../data/images/segments';
import { range } from '../../../math/vectors';
import { type ImageInput, imageInput } from '../../../models/pieces/image-input';
import { Network } from '../../../models/pieces/network';
import { sideFilesOf } from '../../../models/pieces/side-files';
import { InputError } from '../../../protocol/errors';
import type { Study } from '../../../protocol/options/options';
import {
  imageSourcesSchema,
  isImageFile,
  PIECES_DEFAULTS,
  type PiecesSources,
} from '../../../protocol/study/pieces-sources';
import { countOf, listOf, quote } from '../../../protocol/words';
import type { Job } from '../../job';
import { type Entry, listImages } from '../../pieces/album';
import { modelStamp, stamp } from '../../setup/stamps';
import { FEWEST_ROWS } from '../examples';
import { MOST_ROWS } from '../teacher';
import { type Shrinker, shrinkerFor } from './levels';

/** The images of a folder, as the model sees them, all cut by one grid. */
export interface Folder {
  name: string;
  network: Network;
  entries: Entry[];
  /** One for each entry, and last their mean. */
  images: Image[];
  /** The same, as the networks see them. */
  levels: Float32Array[];
  segments: Segments;
  shrinker: Shrinker;
  toExample: ImageInput['toExample'];
  warnings: string[];
}

/** For the images that are held in memory. */
const MOST_BYTES = 2 ** 28;

/** The folder to learn from: the training images of an image, or else the data, if that is a folder. */
export async function folderOf(study: Study): Promise<string | undefined> {
  const { data, trainImages } = study;
  if (isImageFile(data)) {
    if (trainImages !== undefined) return trainImages;
    throw new InputError(
      `The order of the pieces of ${path.basename(data)} is learned from other images like it. Give their folder with --train-images.`,
    );
  }
  const isFolder = (await stat(data).catch(() => undefined))?.isDirectory();
  if (isFolder && (trainImages ?? data) === data) return data;
  const idle = Object.keys(imageSourcesSchema.parse(study));
  if (idle.length === 0) return undefined;
  throw new InputError(
    isFolder
      ? 'The data and the training images are two folders. Give one of them, or make the data an image.'
      : `A table has no use for ${listOf(idle)}. Leave that out, or make the data an image or a folder of them.`,
  );
}

let latest: { key: string; folder: Folder } | undefined;

/** The folder that was read last is kept until one of its files, or of the model's, changes. */
export async function readFolder(
  place: string,
  sources: PiecesSources & { model: string; modelOutput?: string },
  job: Job,
): Promise<Folder> {
  const all = await listImages(place, {
    fewest: FEWEST_ROWS,
    learner: 'a policy',
    remedy: 'Add more, and better some hundreds.',
  });
  const key = JSON.stringify([
    [place, all.map((entry) => entry.stamp)],
    [await modelStamp(sources.model), await Promise.all(sideFilesOf(sources.model).map(stamp))],
    [sources.modelOutput, imageSourcesSchema.parse(sources)],
  ]);
  if (latest?.key === key) return latest.folder;

  const network = await Network.open(sources.model, sources.modelOutput);
  const open = async ({ file }: Entry): Promise<ImageInput> =>
    imageInput(network, await readImage(file), sources);
  const { image: first, toExample, warnings } = await open(all[0]);
  const count = Math.min(all.length, MOST_ROWS.slow, Math.floor(MOST_BYTES / first.pixels.length));
  if (count < FEWEST_ROWS) {
    throw new InputError(
      `${network.name} sees images of ${first.width} by ${first.height} pixels, too large to learn from. Set a smaller image size (--image-size).`,
    );
  }
  // Evenly spaced, so that each sub-folder keeps its share.
  const entries = range(count).map((at) => all[Math.floor((at * all.length) / count)]);
  const images: Image[] = [];
  for (const entry of entries) {
    await job.checkpoint();
    job.progress(images.length, count);
    images.push(checkSize((await open(entry)).image, entry.file, first, all[0].file));
  }
  images.push(meanOf(images));

  const name = path.basename(path.resolve(place));
  const segments = gridSegments(first, sources.pieceCount ?? PIECES_DEFAULTS.pieceCount);
  const shrinker = shrinkerFor(segments, first.width);
  const levels = images.map(shrinker.levelsOf);
  if (count < all.length)
    warnings.push(
      `Of the ${countOf(all.length, 'image')} in ${quote(name)}, ${count} are used, evenly spaced.`,
    );
  await latest?.folder.network.close();
  latest = {
    key,
    folder: { name, network, entries, images, levels, segments, shrinker, toExample, warnings },
  };
  return latest.folder;
}

export function checkSize(image: Image, file: string, other: Image, otherFile: string): Image {
  if (image.width === other.width && image.height === other.height) return image;
  throw new InputError(
    `The model sees ${quote(file)} at ${image.width} by ${image.height} pixels, and ${quote(otherFile)} at ${other.width} by ${other.height}. ` +
      'One grid must fit all images, so set the image size (--image-size).',
  );
}

function meanOf(images: Image[]): Image {
  const mean = emptyImage(images[0].width, images[0].height);
  const totals = new Float64Array(mean.pixels.length);
  for (const { pixels } of images) for (let at = 0; at < totals.length; at++) totals[at] += pixels[at];
  mean.pixels.set(totals.map((total) => total / images.length));
  return mean;
}
