import { orthonormalise } from '../math/orthogonal';
import { Random } from '../math/random';
import { addScaled, dot, range, sum } from '../math/vectors';

export interface Autoencoder {
  /** An input's code is its product with each of these. */
  weights: Float64Array[];
  /** The share of the inputs' variance that lies in the span of the code. */
  varianceKept: number;
}

/** Directions that these leave unsettled have nearly equal variances, so that either serves. */
const ROUNDS = 40;

/**
 * The linear autoencoder that best restores centred inputs from copies with noise of variance `noise`. It has a
 * closed form: the leading principal directions, each shrunk by variance / (variance + noise).
 */
export async function fitAutoencoder(
  inputs: Float64Array[],
  size: number,
  noise: number,
  checkpoint: () => Promise<void>,
): Promise<Autoencoder> {
  const timesCovariance = (vector: Float64Array): Float64Array => {
    const product = new Float64Array(vector.length);
    for (const input of inputs) addScaled(product, input, dot(input, vector) / (inputs.length - 1));
    return product;
  };
  const random = new Random(0);
  let directions: Float64Array[] = range(size).map(() => inputs[0].map(() => random.normal()));
  for (let round = 0; round < ROUNDS; round++)
    directions = await orthonormalise(directions.map(timesCovariance), checkpoint);

  const variances = directions.map((direction) => dot(direction, timesCovariance(direction)));
  const total = sum(inputs.map((input) => dot(input, input))) / (inputs.length - 1);
  return {
    weights: directions.map((direction, at) =>
      direction.map((weight) => (weight * variances[at]) / (variances[at] + noise)),
    ),
    varianceKept: total > 0 ? Math.min(1, sum(variances) / total) : 1,
  };
}
