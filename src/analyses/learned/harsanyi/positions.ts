import { FILTERS, resize } from '../../../data/images/image';
import type { Field } from '../../../estimators/harsanyi/fields';
import { POOL } from '../../../learn/harsanyi/cnn';
import { indexOfLargest, range } from '../../../math/vectors';
import type { ImagePieces, Pieces } from '../../pieces/pieces';

/** An image as the network sees it. */
export interface Thumbnail {
  /** [3, height, width], from 0 to 1. */
  pixels: Float32Array;
  /** The piece that each position belongs to. */
  owners: number[];
}

/** `side` counts positions. */
export function thumbnailOf(pieces: Pieces, side: number): Thumbnail {
  if (pieces.kind !== 'image') throw new Error('A text has no thumbnail.');
  const count = (POOL * side) ** 2;
  const { pixels } = resize(pieces.image, POOL * side, POOL * side, FILTERS.bilinear);
  return {
    pixels: new Float32Array(3 * count).map(
      (_, at) => pixels[3 * (at % count) + Math.floor(at / count)] / 255,
    ),
    owners: ownersOfPositions(pieces, side),
  };
}

/** A position goes to the piece that covers most of it. A piece that is left with none takes one that can be spared. */
function ownersOfPositions(
  { image: { width, height }, pieceOf, where }: ImagePieces,
  side: number,
): number[] {
  const covers = range(side * side).map(() => new Float64Array(where.places.length));
  // Both grids are read at points that are finer than either.
  const [across, down] = [Math.max(width, 4 * side), Math.max(height, 4 * side)];
  for (let y = 0.5; y < down; y++) {
    for (let x = 0.5; x < across; x++) {
      const position = Math.floor((y * side) / down) * side + Math.floor((x * side) / across);
      covers[position][pieceOf[Math.floor((y * height) / down) * width + Math.floor((x * width) / across)]]++;
    }
  }
  const owners = covers.map(indexOfLargest);
  for (const piece of range(where.places.length).filter((each) => !owners.includes(each))) {
    const isSpare = (position: number): boolean =>
      owners.indexOf(owners[position]) !== owners.lastIndexOf(owners[position]);
    const claims = covers.map((cover, position) =>
      cover[piece] > 0 && isSpare(position) ? cover[piece] : 0,
    );
    if (claims.some(Boolean)) owners[indexOfLargest(claims)] = piece;
  }
  return owners;
}

/** The images of a batch, one after another. */
export function stack(thumbnails: Thumbnail[]): Float32Array {
  const size = thumbnails[0].pixels.length;
  const all = new Float32Array(thumbnails.length * size);
  thumbnails.forEach(({ pixels }, at) => all.set(pixels, at * size));
  return all;
}

/** Fields of positions become fields of pieces. */
export function fieldsOfPieces(fields: Field[], { owners }: Thumbnail): Field[] {
  return fields.map((field) => [...new Set(field.map((position) => owners[position]))].sort((a, b) => a - b));
}
