import type { Fill } from '../../protocol/study/pieces-sources';
import { emptyImage, FILTERS, type Image, resize } from './image';

/** The blur's standard deviation, as a share of the image's longer side. It leaves no shape of a piece. */
const BLUR_SHARE = 1 / 10;

/** The image as it looks with every piece absent. */
export function filled(image: Image, fill: Fill<'image'>): Image {
  const { width, height, pixels } = image;
  if (fill === 'blur') return blur(image, BLUR_SHARE * Math.max(width, height));
  const plain = emptyImage(width, height);
  if (fill === 'black') return plain;
  const totals = [0, 0, 0];
  pixels.forEach((value, at) => (totals[at % 3] += value));
  return { ...plain, pixels: plain.pixels.map((_, at) => totals[at % 3] / (width * height)) };
}

/** The cost grows with the deviation, so a blur wider than `most` pixels is made on a copy where it is `shrunk`. */
const DEVIATION = { most: 32, shrunk: 16 };

/** A Gaussian blur. */
export function blur(image: Image, deviation: number): Image {
  const { width, height } = image;
  if (deviation > DEVIATION.most) {
    const [across, down] = [width, height].map((length) =>
      Math.ceil((length * DEVIATION.shrunk) / deviation),
    );
    const small = blur(resize(image, across, down, FILTERS.bilinear), DEVIATION.shrunk);
    return resize(small, width, height, FILTERS.bilinear);
  }
  const weight = (distance: number): number => Math.exp(-0.5 * (distance / deviation) ** 2);
  return resize(image, width, height, { reach: Math.max(1, 3 * deviation), weight });
}
