import { substituteBack, type Triangle } from '../../math/triangular';
import { concat, take, where } from '../network/operations';
import { constant, input, type Tensor } from '../network/tensor';
import { CATEGORY_GAP } from './kernel';
import type { Process } from './process';
import { type Axis, MISSING_CATEGORY } from './space';

/** A posterior's mean and standard deviation at the input `rows`, which has `width` raw columns. It needs 64 bits. */
export async function graphOf(
  { basis, centre, amplitude, weights, precision }: Process,
  width: number,
  checkpoint: () => Promise<void>,
): Promise<{ prediction: Tensor; deviation: Tensor }> {
  const { kernel, inducing } = basis;
  const { axes } = kernel.space;
  const rows = input('rows', [width]);
  const points = concat(axes.map((axis) => coordinateOf(rows, axis))).reshape([-1, 1, axes.length]);
  const centres = constant(
    inducing.flatMap((point) => [...point]),
    [inducing.length, axes.length],
  );
  const differences = points.sub(centres);
  const isCategory = constant(axes.map((axis) => +axis.isCategory));
  const gaps = where(isCategory, differences.abs().greater(0).mul(CATEGORY_GAP), differences.square());
  const similarities = gaps.mul(constant(kernel.weights)).sum(-1).mul(-0.5).exp();

  const terms = similarities.matmul(await whitenerOf(basis.factor, checkpoint));
  const spread = terms.matmul(await whitenerOf(precision, checkpoint));
  const remainder = terms.square().sum(-1).neg().add(1).max(0);
  return {
    prediction: terms.mul(constant(weights)).sum(-1).add(centre),
    deviation: spread.square().sum(-1).add(remainder.mul(amplitude)).sqrt(),
  };
}

function coordinateOf(rows: Tensor, { column, reading }: Axis): Tensor {
  const cells = take(rows, [column]);
  const isPresent = cells.abs().less(Infinity);
  if (reading.kind !== 'number')
    return reading.kind === 'presence' ? isPresent : where(isPresent, cells, MISSING_CATEGORY);
  // The runtime has asinh in 32 bits only.
  const units = where(isPresent, cells.sub(reading.median).div(reading.unit), 0);
  const size = units.abs().add(units.square().add(1).sqrt()).log();
  return where(units.less(0), size.neg(), size).div(reading.deviation);
}

/** The matrix by which rows are multiplied to `whiten` each. */
async function whitenerOf(factor: Triangle, checkpoint: () => Promise<void>): Promise<Tensor> {
  const { size } = factor;
  const inverse = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    if (row % 16 === 0) await checkpoint();
    const unit = new Float64Array(size);
    unit[row] = 1;
    inverse.set(substituteBack(factor, unit), row * size);
  }
  return constant(inverse, [size, size]).transpose();
}
