import { TensorProto_DataType as Type } from 'onnx-buf';
import { FILTERS, type Image, resize } from '../../data/images/image';
import { InputError } from '../../protocol/errors';
import type { Box } from '../../protocol/results/pieces';
import type { PiecesSources } from '../../protocol/study/pieces-sources';
import type { Example, Network } from './network';
import { type Preprocessing, readPreprocessing, type Size } from './preprocessing';

/** An image as a network sees it. */
export interface ImageInput {
  /** Scaled and cropped, but not yet normalised. */
  image: Image;
  /** The part of the file's image that it shows. */
  crop: Box;
  /** Turns any image of that size into the network's tensor. */
  toExample: (image: Image) => Example;
  warnings: string[];
}

interface Axes extends Partial<Size> {
  colours: number;
  hasColoursLast: boolean;
}

/** The weights of red, green and blue in grey (ITU-R 601). */
const LUMA = [0.299, 0.587, 0.114];
/** With no size from anywhere, an image is taken as it is, unless it is larger than this. */
const MOST_UNSCALED_PIXELS = 512 * 512;
/** As many as the largest image size gives. A thin strip that is scaled by its shorter side can come to more. */
const MOST_PIXELS = 4096 * 4096;

export async function imageInput(
  network: Network,
  original: Image,
  sources: PiecesSources & { model: string },
): Promise<ImageInput> {
  const axes = axesOf(network);
  const stored = await readPreprocessing(sources.model);
  const { imageSize, imageWhite, imageMean, imageStd } = sources;
  const takesBytes = network.inputs[0].type === Type.UINT8;
  const preprocessing = {
    ...stored,
    ...(imageSize && { scaled: { width: imageSize, height: imageSize }, cropped: undefined }),
    white: imageWhite ?? (takesBytes ? 255 : (stored?.white ?? 1)),
    mean: imageMean ?? ((!takesBytes && stored?.mean) || [0]),
    std: imageStd ?? ((!takesBytes && stored?.std) || [1]),
  };
  if ([preprocessing.mean, preprocessing.std].some(({ length }) => length === 2))
    throw new InputError("An image's mean and standard deviation take one number or three, not two.");

  const { image, crop } = frame(original, preprocessing, axes, network.name);
  const isGuessed = !stored && !takesBytes && !(imageWhite ?? imageMean ?? imageStd);
  const guess =
    `No config file beside ${network.name} says how its images were prepared, so it gets colours from 0 to 1. ` +
    'If it was trained on others, set the image white, mean and standard deviation.';
  return {
    image,
    crop,
    toExample: exampleMaker(axes, preprocessing),
    warnings: isGuessed ? [guess] : [],
  };
}

function axesOf({ name, inputs }: Network): Axes {
  const [first, second, third] = inputs[0]?.shape ?? [];
  const isColours = (size: number | undefined): size is number => size === 1 || size === 3;
  if (inputs.length === 1 && inputs[0].shape.length === 3) {
    if (isColours(first)) return { colours: first, height: second, width: third, hasColoursLast: false };
    if (isColours(third)) return { colours: third, height: first, width: second, hasColoursLast: true };
    // Optimum leaves every axis free.
    if (first === undefined) return { colours: 3, height: second, width: third, hasColoursLast: false };
  }
  throw new InputError(
    `${name} takes no image. Choose a model with one input of four axes: the batch, 1 or 3 colours, and the height and width before or after them.`,
  );
}

function frame(
  original: Image,
  { scaled, cropped, roundsToEven, filter = 'bilinear' }: Preprocessing,
  axes: Axes,
  name: string,
): Pick<ImageInput, 'image' | 'crop'> {
  const fixed = axes.width && axes.height ? { width: axes.width, height: axes.height } : undefined;
  const fitted = fittedSize(original, axes);
  if (!(scaled ?? cropped ?? fitted) && original.width * original.height > MOST_UNSCALED_PIXELS) {
    throw new InputError(
      `${name} takes images of any size, and nothing says which it was trained on. Set the image size (--image-size), or put its preprocessor_config.json beside it.`,
    );
  }
  const whole = scaledSize(original, scaled ?? (cropped ? original : (fitted ?? original)));
  const { width, height } = cropped ?? (typeof scaled === 'number' ? fixed : undefined) ?? whole;
  if ((axes.width ?? width) !== width || (axes.height ?? height) !== height) {
    throw new InputError(
      `${name} takes images of ${axes.width ?? 'any width'} by ${axes.height ?? 'any height'} pixels, but its settings give ${width} by ${height}. Correct the image size.`,
    );
  }
  if (width * height > MOST_PIXELS) {
    throw new InputError(
      `The settings of ${name} scale this image to ${width} by ${height} pixels, which is too large. Crop it, or set the image size (--image-size).`,
    );
  }
  const [across, down] = [Math.max(width, whole.width), Math.max(height, whole.height)];
  const half = (margin: number): number =>
    Math.floor(margin / 2) + (roundsToEven && margin % 4 === 3 ? 1 : 0);
  const window: Box = [half(across - width), half(down - height), width, height];
  const steps = [original.width / across, original.height / down];
  return {
    image: resize(original, across, down, FILTERS[filter], window),
    crop: window.map((length, at) => length * steps[at % 2]) as Box,
  };
}

/** The size that the input fixes. If it fixes one side, the other keeps the image's shape. */
function fittedSize(original: Size, { width, height }: Axes): Size | undefined {
  const scale = width ? width / original.width : height && height / original.height;
  if (!scale) return undefined;
  const scaled = (length: number): number => Math.max(1, Math.round(scale * length));
  return { width: width ?? scaled(original.width), height: height ?? scaled(original.height) };
}

function scaledSize({ width, height }: Size, scaled: Size | number): Size {
  if (typeof scaled !== 'number') return scaled;
  const shorter = Math.min(width, height);
  return { width: Math.floor((width * scaled) / shorter), height: Math.floor((height * scaled) / shorter) };
}

function exampleMaker(
  { colours, hasColoursLast }: Axes,
  { white, mean, std, isReversed }: Preprocessing & Required<Pick<Preprocessing, 'white' | 'mean' | 'std'>>,
): ImageInput['toExample'] {
  return ({ width, height, pixels }) => {
    const count = width * height;
    const cells = new Float32Array(colours * count);
    const grey = (at: number): number =>
      LUMA[0] * pixels[at] + LUMA[1] * pixels[at + 1] + LUMA[2] * pixels[at + 2];
    for (let colour = 0; colour < colours; colour++) {
      const [shift, spread] = [mean[colour] ?? mean[0], std[colour] ?? std[0]];
      const place = isReversed ? colours - 1 - colour : colour;
      const [first, stride] = hasColoursLast ? [place, colours] : [place * count, 1];
      for (let pixel = 0; pixel < count; pixel++) {
        const level = colours === 1 ? Math.round(grey(3 * pixel)) : pixels[3 * pixel + colour];
        cells[first + stride * pixel] = ((level * white) / 255 - shift) / spread;
      }
    }
    return [{ cells, shape: hasColoursLast ? [height, width, colours] : [colours, height, width] }];
  };
}
