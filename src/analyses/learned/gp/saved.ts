import type { Hypothesis } from '../../../learn/gp/fit';
import { graphOf } from '../../../learn/gp/graph';
import { Kernel } from '../../../learn/gp/kernel';
import { makeBasis, type Process } from '../../../learn/gp/process';
import type { Space } from '../../../learn/gp/space';
import { Parameter, Weights } from '../../../learn/network/weights';
import { Random } from '../../../math/random';
import type { StandIn } from '../../../protocol/results/stand-in';
import type { Job } from '../../job';
import type { ExplainerFile, Learned } from '../explainer-file';

/** What is slow to find. The space is not, and is learned from the rows again. */
export interface Solved {
  hypothesis: Hypothesis;
  posterior: Process;
  standIn: StandIn;
}

export interface Details extends Omit<Hypothesis, 'basis'> {
  axisWeights: number[];
  inducing: number[][];
  weights: number[];
  standIn: StandIn;
}

/** The one part that is too large for the details. */
const PRECISION = 'precision';

/** `subject` says what the process is of, and `width` how many columns a row has. */
export async function saveProcess(
  { hypothesis, posterior, standIn }: Solved,
  subject: string,
  width: number,
  job: Job,
): Promise<Learned<Details, 'prediction' | 'deviation'>> {
  const { basis, centre, amplitude, noise, tunedOn } = hypothesis;
  const { size, cells } = posterior.precision;
  return {
    outputs: await graphOf(posterior, width, job.checkpoint),
    precision: 'float64',
    kept: [new Parameter(PRECISION, [size, size], cells)],
    description:
      `A Gaussian process of ${subject}. "rows" holds the columns of attrix.columns, with NaN where one is missing. ` +
      '"prediction" holds the posterior mean for each row, and "deviation" its standard deviation.',
    details: {
      centre,
      amplitude,
      noise,
      tunedOn,
      axisWeights: [...basis.kernel.weights],
      inducing: basis.inducing.map((point) => [...point]),
      weights: [...posterior.weights],
      standIn,
    },
    trainings: [],
  };
}

export function loadProcess({ file, details }: ExplainerFile<Details>, space: Space): Solved {
  const { axisWeights, inducing, weights, standIn, ...numbers } = details;
  const basis = makeBasis(
    new Kernel(space, Float64Array.from(axisWeights)),
    inducing.map((point) => Float64Array.from(point)),
  );
  const size = inducing.length;
  const held = new Weights(new Random(0));
  const precision = { size, cells: held.add(PRECISION, [size, size]).values };
  held.load(file);
  const hypothesis = { ...numbers, basis };
  return {
    hypothesis,
    posterior: { ...hypothesis, weights: Float64Array.from(weights), precision },
    standIn,
  };
}
