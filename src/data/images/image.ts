import type { Box } from '../../protocol/results/pieces';

/** Red, green and blue for each pixel, row by row. */
export interface Image {
  width: number;
  height: number;
  pixels: Uint8ClampedArray;
}

export function emptyImage(width: number, height: number): Image {
  return { width, height, pixels: new Uint8ClampedArray(3 * width * height) };
}

/** How a pixel's weight falls with its distance, and where it ends. */
export interface Filter {
  reach: number;
  weight: (distance: number) => number;
}

const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

export const FILTERS = {
  bilinear: { reach: 1, weight: (x) => 1 - x },
  // Keys' cubic with a = -0.5.
  bicubic: {
    reach: 2,
    weight: (x) => (x < 1 ? (1.5 * x - 2.5) * x * x + 1 : ((2.5 - 0.5 * x) * x - 4) * x + 2),
  },
  lanczos: { reach: 3, weight: (x) => sinc(x) * sinc(x / 3) },
} satisfies Record<string, Filter>;

/**
 * The part `window` of the image as it would be at `width` by `height`. The filter widens as the image
 * shrinks, as in Pillow, with which most models were trained.
 */
export function resize(
  image: Image,
  width: number,
  height: number,
  filter: Filter,
  [left, top, across, down]: Box = [0, 0, width, height],
): Image {
  return resampleAndTurn(resampleAndTurn(image, width, left, across, filter), height, top, down, filter);
}

/** Scales each row to `length`, and keeps `count` pixels from `first` on. Rows come out as columns. */
function resampleAndTurn(image: Image, length: number, first: number, count: number, filter: Filter): Image {
  const { width, height, pixels } = image;
  const turned = emptyImage(height, count);
  const step = width / length;
  const stretch = Math.max(1, step);
  for (let x = 0; x < count; x++) {
    const centre = (first + x + 0.5) * step;
    const start = Math.max(0, Math.round(centre - filter.reach * stretch));
    const end = Math.min(width, Math.round(centre + filter.reach * stretch));
    const weights = new Float64Array(end - start).map((_, at) =>
      filter.weight(Math.min(filter.reach, Math.abs(start + at + 0.5 - centre) / stretch)),
    );
    const total = weights.reduce((a, b) => a + b);
    for (let y = 0; y < height; y++) {
      for (let colour = 0; colour < 3; colour++) {
        const from = 3 * (y * width + start) + colour;
        let value = 0;
        for (let at = 0; at < weights.length; at++) value += weights[at] * pixels[from + 3 * at];
        turned.pixels[3 * (x * height + y) + colour] = Math.round(value / total);
      }
    }
  }
  return turned;
}
