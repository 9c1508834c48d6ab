import path from 'node:path';
import type { Image } from '../../../data/images/image';
import type { AcquisitionResult } from '../../../protocol/results/acquire';
import type { Study } from '../../../protocol/options/options';
import type { ImagePlaces } from '../../../protocol/results/pieces';
import { describePlace } from '../../../protocol/wording/pieces';
import type { Loader } from '../../setup/loader';
import type { Acquirer } from '../acquirer';
import { followCases } from '../advice';
import { checkSize, type Folder } from './folder';

/** The one image whose order is asked for. */
export interface Given {
  name: string;
  image: Image;
  where: ImagePlaces;
  levels: Float32Array;
  /** The model's, from the whole image. */
  predictions: Float64Array;
  warnings: string[];
}

export async function readGiven(study: Study, folder: Folder, loader: Loader): Promise<Given> {
  const { pieces, model, data } = await loader.pieces({ ...study, pieces: 'grid', fill: 'black' });
  if (pieces.kind !== 'image') throw new Error('The data is no image.');
  const image = checkSize(pieces.image, study.data, folder.images[0], folder.entries[0].file);
  const name = path.basename(study.data);
  const isSeen = folder.images.some(
    ({ pixels }) => Buffer.compare(bytesOf(pixels), bytesOf(image.pixels)) === 0,
  );
  const warning = `${name} is among the training images, so its predictions may be surer than those of a new image.`;
  return {
    name,
    image,
    where: pieces.where,
    levels: folder.shrinker.levelsOf(image),
    predictions: await model.predict(data.rows([0])),
    warnings: [...pieces.warnings, ...(isSeen ? [warning] : [])],
  };
}

const bytesOf = ({ buffer, byteOffset, length }: Uint8ClampedArray): Uint8Array =>
  new Uint8Array(buffer, byteOffset, length);

/** The result, with the policy followed on that image. */
export async function withGiven(
  result: AcquisitionResult,
  acquirer: Acquirer,
  { name, where, levels, predictions, warnings }: Given,
): Promise<AcquisitionResult> {
  const row = { count: 1, width: levels.length, cells: Float64Array.from(levels) };
  const prediction = result.classes ? [...predictions] : predictions[acquirer.plan.output];
  return {
    ...result,
    warnings: [...new Set([...result.warnings, ...warnings])],
    image: { name, places: where.places, prediction },
    cases: await followCases(acquirer, row, (piece) => describePlace(where, piece)),
  };
}
