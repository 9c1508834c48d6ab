import type { Image } from '../../../data/images/image';
import type { Segments } from '../../../data/images/segments';
import type { Grid } from '../../../learn/acquire/sight';
import { range } from '../../../math/vectors';

/** How the networks see an image: each piece shrunk to a square of `side` by `side` pixels. */
export interface Shrinker extends Grid {
  side: number;
  levelsOf: (image: Image) => Float32Array;
}

/** In all pieces together. */
const MOST_PIXELS = 32 * 32;

/** A small pixel is the mean of pixels of one piece. A filter that reached further would betray hidden pieces. */
export function shrinkerFor({ count, pieceOf }: Segments, width: number): Shrinker {
  const pointOf = (pixel: number): number[] => [pixel % width, Math.floor(pixel / width)];
  const boxes = range(count).map((piece) => {
    const [first, last] = [pieceOf.indexOf(piece), pieceOf.lastIndexOf(piece)].map(pointOf);
    return { first, size: last.map((end, axis) => end + 1 - first[axis]) };
  });
  const side = Math.min(
    Math.floor(Math.sqrt(MOST_PIXELS / count)) || 1,
    ...boxes.flatMap(({ size }) => size),
  );
  const shares = new Int32Array(count * side * side);
  const smallOf = pieceOf.map((piece, pixel) => {
    const { first, size } = boxes[piece];
    const [x, y] = pointOf(pixel).map((at, axis) => Math.floor(((at - first[axis]) * side) / size[axis]));
    return (piece * side + y) * side + x;
  });
  for (const small of smallOf) shares[small]++;

  const levelsOf = ({ pixels }: Image): Float32Array => {
    const levels = new Float32Array(3 * shares.length);
    smallOf.forEach((small, pixel) => {
      for (let colour = 0; colour < 3; colour++)
        levels[3 * small + colour] += pixels[3 * pixel + colour] / (255 * shares[small]);
    });
    return levels;
  };
  return { side, pieceCount: count, levelCount: 3 * side * side, levelsOf };
}
