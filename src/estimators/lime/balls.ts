import type { Random } from '../../math/random';
import { repeatRow } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import type { Norm } from '../../protocol/options/lime';
import { axesOf, move, type Site, unitsOf } from './axes';
import { checkScores, emptySamples, type Neighbourhood, type Samples } from './neighbourhood';
import { NOISES } from './noise';

interface Ball {
  /** Fills `point` uniformly from the ball of radius 1. */
  draw(point: Float64Array, random: Random): void;
  /** The standard deviation of each coordinate. */
  spread(dimensions: number): number;
}

/** Dropping one coordinate of a point on the ℓ1 sphere, or two on the ℓ2 sphere, leaves it uniform in the ball. */
export const BALLS: Record<Norm, Ball> = {
  l1: {
    draw(point, random) {
      let length = Math.abs(NOISES.laplace(random));
      for (let axis = 0; axis < point.length; axis++)
        length += Math.abs((point[axis] = NOISES.laplace(random)));
      for (let axis = 0; axis < point.length; axis++) point[axis] /= length;
    },
    spread: (dimensions) => Math.sqrt(2 / ((dimensions + 1) * (dimensions + 2))),
  },
  l2: {
    draw(point, random) {
      let squares = random.normal() ** 2 + random.normal() ** 2;
      for (let axis = 0; axis < point.length; axis++) squares += (point[axis] = random.normal()) ** 2;
      for (let axis = 0; axis < point.length; axis++) point[axis] /= Math.sqrt(squares);
    },
    spread: (dimensions) => 1 / Math.sqrt(dimensions + 2),
  },
  max: {
    draw(point, random) {
      for (let axis = 0; axis < point.length; axis++) point[axis] = 2 * random.next() - 1;
    },
    spread: () => 1 / Math.sqrt(3),
  },
};

/** Points within `radius` standard deviations of the row. Only numbers move, and whole ones are rounded. */
export function ballNeighbourhood(site: Site, radius: number, norm: Norm): Neighbourhood {
  if (!(radius > 0 && radius < Infinity))
    throw new InputError(`The radius is ${radius}. Give a number of standard deviations above 0, such as 1.`);
  const axes = axesOf(site).filter((axis) => axis.unit === 'slope');
  if (axes.length === 0)
    throw new InputError(
      'The row has no number to move, so a radius means nothing. Use a method that masks features.',
    );

  const draw = async (count: number, random: Random): Promise<Samples> => {
    const { codes, logWeights } = emptySamples(count, axes.length);
    const rows = repeatRow(site.row, count);
    const point = new Float64Array(axes.length);
    for (let sample = 0; sample < count; sample++) {
      BALLS[norm].draw(point, random);
      for (let column = 0; column < axes.length; column++)
        codes.cells[sample * axes.length + column] = move(axes[column], radius * point[column], rows, sample);
    }
    return { codes, logWeights, scores: checkScores(await site.score(rows)) };
  };
  return { units: unitsOf(site.domain, axes), blocks: 'single', draw };
}
