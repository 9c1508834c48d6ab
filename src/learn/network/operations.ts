import { TensorProto_DataType as Type } from 'onnx-buf';
import { range, sum } from '../../math/vectors';
import { axisOf, mismatch, plainSize } from './shapes';
import {
  cast,
  constant,
  elementwise,
  expandLike,
  integers,
  type Operand,
  operation,
  type Tensor,
  tensorOf,
} from './tensor';

/** `chosen` where the condition is not 0, else `otherwise`. */
export function where(condition: Tensor, chosen: Operand, otherwise: Operand): Tensor {
  return elementwise('Where', [cast(condition, Type.BOOL), chosen, otherwise], (gradient) => [
    undefined,
    where(condition, gradient, 0),
    where(condition, 0, gradient),
  ]);
}

/** Exactly the numbers of `hard`, with the gradient of `soft`. */
export function straightThrough(hard: Tensor, soft: Tensor): Tensor {
  if (hard.shape.join() !== soft.shape.join()) throw mismatch('exchange', [hard.shape, soft.shape]);
  return operation('Identity', [hard, soft], hard.shape, {}, (gradient) => [undefined, gradient]);
}

/** x above 0, and exp(x) - 1 below. The runtime has this in 32 bits only. */
export function elu(tensor: Tensor): Tensor {
  return elementwise('Elu', [tensor], (gradient, result) => [gradient.mul(result.min(0).add(1))]);
}

export function concat(parts: readonly Tensor[], axis = -1): Tensor {
  const along = axisOf(parts[0].shape, axis);
  const shapes = parts.map(({ shape }) => shape);
  const sizes = shapes.map((shape) => shape[along]);
  const others = shapes.map((shape) => shape.map((size, at) => (at === along ? 0 : plainSize(size))).join());
  if (new Set(others).size > 1 || sizes.some((size) => size < 0)) throw mismatch('join', shapes);
  return operation('Concat', parts, shapes[0].with(along, sum(sizes)), { axis: along }, (gradient) =>
    sizes.map((size, at) => {
      const start = sum(sizes.slice(0, at));
      return slice(gradient, start, start + size, along);
    }),
  );
}

/** The entries from `start` up to, but not including, `end`, along a fixed axis. */
export function slice(tensor: Tensor, start: number, end: number, axis = -1): Tensor {
  const along = axisOf(tensor.shape, axis);
  const size = tensor.shape[along];
  if (start < 0 || end > size) throw mismatch('slice', [tensor.shape, [start, end]]);
  const bounds = [start, end, along].map((value) => integers([value]));
  return operation('Slice', [tensor, ...bounds], tensor.shape.with(along, end - start), {}, (gradient) => [
    pad(gradient, start, size - end, along),
  ]);
}

/** Adds zeros at both ends of a fixed axis. */
export function pad(tensor: Tensor, before: number, after: number, axis = -1): Tensor {
  const along = axisOf(tensor.shape, axis);
  const size = tensor.shape[along];
  const pads = [before, after].flatMap((count) => tensor.shape.map((_, at) => (at === along ? count : 0)));
  const shape = tensor.shape.with(along, before + size + after);
  return operation('Pad', [tensor, integers(pads)], shape, {}, (gradient) => [
    slice(gradient, before, before + size, along),
  ]);
}

/** The entries of `table`'s first axis at `indices`, which hold whole numbers: an embedding. */
export function gather(table: Tensor, indices: Tensor): Tensor {
  const shape = [...indices.shape, ...table.shape.slice(1)];
  return operation('Gather', [table, cast(indices, Type.INT64)], shape, {}, (gradient) => {
    const places = cast(indices.reshape([...indices.shape, 1]), Type.INT64);
    const zeros = expandLike(tensorOf(0), table);
    return [operation('ScatterND', [zeros, places, gradient], table.shape, { reduction: 'add' })];
  });
}

/** The listed entries of the last axis, which may repeat. */
export function take(tensor: Tensor, places: readonly number[]): Tensor {
  const shape = tensor.shape.with(-1, places.length);
  return operation('Gather', [tensor, integers(places)], shape, { axis: -1 }, (gradient) => [
    gradient
      .reshape([-1, places.length])
      .matmul(oneHot(constant(places), tensor.width))
      .reshape(tensor.shape),
  ]);
}

/** Adds a last axis of `count` entries, with 1 at each index. */
export function oneHot(indices: Tensor, count: number): Tensor {
  return indices.reshape([...indices.shape, 1]).equal(constant(range(count)));
}

/** log(sum(exp(x))) along an axis, which it removes. */
export function logSumExp(tensor: Tensor, axis = -1): Tensor {
  const top = tensor.largest(axis, true).stopGradient();
  return tensor.sub(top).exp().sum(axis, true).log().add(top).sum(axis);
}

/**
 * Slides `kernels` [out, in, height, width], of odd sizes, over `images` [rows, in, height, width], which are
 * padded with zeros to keep their size. The runtime has this in 32 bits only.
 */
export function convolve(images: Tensor, kernels: Tensor): Tensor {
  const [outputs, channels, height, width] = kernels.shape;
  if (images.shape[1] !== channels || (height * width) % 2 === 0)
    throw mismatch('convolve', [images.shape, kernels.shape]);
  const padding = { pads: [height, width, height, width].map((size) => (size - 1) / 2) };
  const swapped = (tensor: Tensor): Tensor => tensor.transpose([1, 0, 2, 3]);
  return operation('Conv', [images, kernels], images.shape.with(1, outputs), padding, (gradient) => [
    operation('ConvTranspose', [gradient, kernels], images.shape, padding),
    swapped(
      operation('Conv', [swapped(images), swapped(gradient)], [channels, outputs, height, width], padding),
    ),
  ]);
}

/** The greatest of each square of `size` by `size`, which must divide the images' height and width. */
export function maxPool(images: Tensor, size: number): Tensor {
  const [rows, channels, height, width] = images.shape;
  return images.reshape([rows, channels, height / size, size, width / size, size]).largest([3, 5]);
}
