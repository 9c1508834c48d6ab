import { factorOf, halfLogDeterminant, inverseFrom, solve } from '../../math/triangular';
import { dot } from '../../math/vectors';
import { Kernel, medianKernel } from './kernel';
import type { Point, Space } from './space';

export interface Tuned {
  kernel: Kernel;
  /** The variances of the function and of the noise. */
  amplitude: number;
  noise: number;
}

const STEPS = 35;
/** A wide normal prior on the logarithm of each weight, which keeps a small table from ruling an axis out. */
const WEIGHT_SPREAD = 3;
const FIRST_NOISE = 0.2;
/** Of the prior on the logarithm of labels' noise. Without it, a few rows are often fitted exactly, and all doubt is lost. */
const NOISE_SPREAD = 0.7;
const LEAST_NOISE = 1e-4;
const MOST_AMPLITUDE = 200;

/** Raises the marginal likelihood of standardised targets from the median distance on, by Rprop steps. */
export async function tune(
  space: Space,
  points: Point[],
  targets: Float64Array,
  isNoisy: boolean,
  checkpoint: () => Promise<void>,
): Promise<Tuned> {
  const start = medianKernel(space, points).weights.map(Math.log);
  const count = start.length;
  const logs = Float64Array.of(...start, 0, Math.log(FIRST_NOISE));
  const strides = logs.map(() => 0.4);
  const directions = logs.map(() => 0);
  let best: { tuned: Tuned; score: number } | undefined;
  for (let step = 0; step < STEPS; step++) {
    await checkpoint();
    const values = logs.map(Math.exp);
    const kernel = new Kernel(space, values.slice(0, count));
    const tuned = { kernel, amplitude: values[count], noise: values[count + 1] };
    const { evidence, gradient } = evidenceOf(tuned, points, targets);
    const offsets = start.map((first, axis) => (logs[axis] - first) / WEIGHT_SPREAD);
    offsets.forEach((offset, axis) => (gradient[axis] -= offset / WEIGHT_SPREAD));
    const noiseOffset = isNoisy ? Math.log(tuned.noise / FIRST_NOISE) / NOISE_SPREAD : 0;
    gradient[count + 1] -= noiseOffset / NOISE_SPREAD;
    const score = evidence - (dot(offsets, offsets) + noiseOffset ** 2) / 2;
    if (!best || score > best.score) best = { tuned, score };

    gradient.forEach((slope, at) => {
      const agreement = directions[at] * Math.sign(slope);
      strides[at] = Math.min(1, strides[at] * [0.5, 1, 1.2][agreement + 1]);
      directions[at] = agreement < 0 ? 0 : Math.sign(slope);
      logs[at] += directions[at] * strides[at];
    });
    logs[count] = Math.min(logs[count], Math.log(MOST_AMPLITUDE));
    logs[count + 1] = Math.max(logs[count + 1], Math.log(LEAST_NOISE));
  }
  return best!.tuned;
}

/** The log marginal likelihood less a constant, and its slopes in the logarithms of the weights, amplitude and noise. */
export function evidenceOf(
  { kernel, amplitude, noise }: Tuned,
  points: Point[],
  targets: Float64Array,
): { evidence: number; gradient: Float64Array } {
  const size = points.length;
  const count = kernel.weights.length;
  const gram = kernel.gram(points).map((value) => amplitude * value);
  const factor = factorOf(gram, noise);
  const solved = solve(factor, targets);
  const inverse = inverseFrom(factor);

  const gradient = new Float64Array(count + 2);
  for (let row = 0; row < size; row++) {
    const own = (solved[row] ** 2 - inverse[row * size + row]) / 2;
    gradient[count] += own * amplitude;
    gradient[count + 1] += own * noise;
    for (let column = 0; column < row; column++) {
      const pull = (solved[row] * solved[column] - inverse[row * size + column]) * gram[row * size + column];
      gradient[count] += pull;
      for (let axis = 0; axis < count; axis++)
        gradient[axis] -= pull * kernel.gap(points[row], points[column], axis);
    }
  }
  kernel.weights.forEach((weight, axis) => (gradient[axis] *= weight / 2));
  return { evidence: -dot(targets, solved) / 2 - halfLogDeterminant(factor), gradient };
}
