import { filled } from '../../data/images/fill';
import { emptyImage, type Image } from '../../data/images/image';
import { gridSegments, type Segments, superpixels } from '../../data/images/segments';
import { range } from '../../math/vectors';
import { imageInput } from '../../models/pieces/image-input';
import type { Network } from '../../models/pieces/network';
import type { Box, ImagePlaces } from '../../protocol/results/pieces';
import { CUTS, FILLS, PIECES_DEFAULTS, type PiecesSources } from '../../protocol/study/pieces-sources';
import { choiceFor, type Pieces } from './pieces';

export async function cutImage(
  network: Network,
  original: Image & { warnings: string[] },
  sources: PiecesSources & { model: string },
): Promise<Pieces> {
  const cut = choiceFor('image', 'pieces', CUTS.image, sources.pieces);
  const fill = choiceFor('image', 'fill', FILLS.image, sources.fill);
  const { image, crop, toExample, warnings } = await imageInput(network, original, sources);
  const { width, height } = image;
  const { pieceCount = PIECES_DEFAULTS.pieceCount } = sources;
  const segments = (cut === 'grid' ? gridSegments : superpixels)(image, pieceCount);
  const { pieceOf } = segments;
  const absent = filled(image, fill);

  const paint = (present: Float64Array): Image => {
    const painted = emptyImage(width, height);
    for (let pixel = 0; pixel < pieceOf.length; pixel++) {
      const { pixels } = present[pieceOf[pixel]] ? image : absent;
      for (let at = 3 * pixel; at < 3 * pixel + 3; at++) painted.pixels[at] = pixels[at];
    }
    return painted;
  };
  const where: ImagePlaces = {
    kind: 'image',
    cut,
    fill,
    crop: crop.map(Math.round) as Box,
    places: boxesOf(segments, image, crop).map((box, piece) => ({ name: `piece ${piece}`, box })),
    map: { width, height, runs: runsOf(pieceOf) },
  };
  return {
    kind: 'image',
    where,
    image,
    filled: absent,
    pieceOf,
    toExample: (present) => toExample(paint(present)),
    warnings: [...original.warnings, ...warnings],
  };
}

/** The box around each piece, in the pixels of the file. */
function boxesOf({ count, pieceOf }: Segments, { width, height }: Image, crop: Box): Box[] {
  const edges = range(count).map(() => ({ left: width, top: height, right: 0, bottom: 0 }));
  pieceOf.forEach((piece, pixel) => {
    const [edge, x, y] = [edges[piece], pixel % width, Math.floor(pixel / width)];
    edge.left = Math.min(edge.left, x);
    edge.right = Math.max(edge.right, x + 1);
    edge.top = Math.min(edge.top, y);
    edge.bottom = y + 1;
  });
  const across = (x: number): number => Math.round(crop[0] + (x * crop[2]) / width);
  const down = (y: number): number => Math.round(crop[1] + (y * crop[3]) / height);
  return edges.map(({ left, top, right, bottom }) => [
    across(left),
    down(top),
    across(right) - across(left),
    down(bottom) - down(top),
  ]);
}

function runsOf(pieceOf: Int32Array): number[] {
  const runs: number[] = [];
  for (const piece of pieceOf) {
    if (runs.at(-2) === piece) runs[runs.length - 1]++;
    else runs.push(piece, 1);
  }
  return runs;
}
