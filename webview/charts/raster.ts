/** Turns any number of points into pixels, in a time that grows by a few operations for each. */

export interface Dots {
  count: number;
  /** In pixels from the raster's top left corner. */
  x: (index: number) => number;
  y: (index: number) => number;
  /** Red, green and blue of each shade. */
  palette: number[][];
  shadeOf: (index: number) => number;
}

export interface Raster {
  width: number;
  height: number;
  /** For each pixel: how many points fall in it, and the sums of their red, green and blue. */
  sums: Float32Array;
  /** For each pixel, one of its points, or -1. */
  owners: Int32Array;
}

/** A point beyond the edge counts at the edge. */
export function gather({ count, x, y, palette, shadeOf }: Dots, width: number, height: number): Raster {
  const sums = new Float32Array(4 * width * height);
  const owners = new Int32Array(width * height).fill(-1);
  for (let index = 0; index < count; index++) {
    const column = Math.min(width - 1, Math.max(0, x(index) | 0));
    const pixel = Math.min(height - 1, Math.max(0, y(index) | 0)) * width + column;
    const colour = palette[shadeOf(index)];
    sums[4 * pixel]++;
    sums[4 * pixel + 1] += colour[0];
    sums[4 * pixel + 2] += colour[1];
    sums[4 * pixel + 3] += colour[2];
    owners[pixel] = index;
  }
  return { width, height, sums, owners };
}

/** Each point as a disc. Where they overlap, the colour is their mean, and the opacity rises from `faintest` to 1. */
export function paint(raster: Raster, radius: number, faintest: number): Uint8ClampedArray<ArrayBuffer> {
  const sums = spread(raster, radius);
  let densest = 2;
  for (let at = 0; at < sums.length; at += 4) if (sums[at] > densest) densest = sums[at];
  const gain = (1 - faintest) / Math.log(densest);
  const pixels = new Uint8ClampedArray(sums.length);
  for (let at = 0; at < sums.length; at += 4) {
    const cover = sums[at];
    if (cover === 0) continue;
    for (let channel = 0; channel < 3; channel++) pixels[at + channel] = sums[at + channel + 1] / cover;
    pixels[at + 3] = 255 * (cover < 1 ? faintest * cover : faintest + gain * Math.log(cover));
  }
  return pixels;
}

function spread({ width, height, sums }: Raster, radius: number): Float32Array {
  const disc = discOf(radius);
  const discs = new Float32Array(sums.length);
  for (let from = 0; from < sums.length; from += 4) {
    if (sums[from] === 0) continue;
    const [column, row] = [(from / 4) % width, Math.floor(from / 4 / width)];
    for (const { across, down, cover } of disc) {
      if (column + across < 0 || column + across >= width || row + down < 0 || row + down >= height) continue;
      const to = from + 4 * (down * width + across);
      for (let channel = 0; channel < 4; channel++) discs[to + channel] += cover * sums[from + channel];
    }
  }
  return discs;
}

/** The pixels around a point, the nearest first, with the share of each that its disc covers. */
function discOf(radius: number): { across: number; down: number; cover: number }[] {
  const steps = Array.from({ length: 2 * Math.ceil(radius) + 1 }, (_, at) => at - Math.ceil(radius));
  return steps
    .flatMap((down) => steps.map((across) => ({ across, down, distance: Math.hypot(across, down) })))
    .sort((a, b) => a.distance - b.distance)
    .map(({ across, down, distance }) => ({ across, down, cover: Math.min(1, radius + 0.5 - distance) }))
    .filter(({ cover }) => cover > 0);
}

/** A point of the nearest pixel that has any, within `reach`. */
export function pointNear(
  { width, height, owners }: Omit<Raster, 'sums'>,
  x: number,
  y: number,
  reach: number,
): number | undefined {
  for (const { across, down } of discOf(reach)) {
    const [column, row] = [Math.floor(x) + across, Math.floor(y) + down];
    const isInside = column >= 0 && column < width && row >= 0 && row < height;
    if (isInside && owners[row * width + column] >= 0) return owners[row * width + column];
  }
  return undefined;
}
