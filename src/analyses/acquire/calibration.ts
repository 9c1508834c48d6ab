import type { Numbers } from '../../learn/network/network';
import { crossEntropies, LEAST_PROBABILITY } from '../../math/metrics';
import { quantile, sortPresent } from '../../math/quantiles';
import { softmax } from '../../math/softmax';
import { mapInTurns } from '../../math/turns';
import { indexOfLargest, mean, range } from '../../math/vectors';
import type { Guess } from '../../protocol/results/acquire';
import type { Job } from '../job';

/** Turns the predictor's outputs into predictions that can be taken at their word. */
export type Calibration =
  | { temperature: number }
  | {
      centre: number;
      spread: number;
      /** For each count of known features: times the predicted size of the error, it holds 95% of the errors. */
      stretches: number[];
      /** The half-width of that interval with nothing known. */
      firstReach: number;
    };

/** From a quarter to eight, in steps of 4%. */
const TEMPERATURES = range(81).map((step) => 2 ** (step / 16 - 2));
const COVERAGE = 0.95;

export function guessOf(calibration: Calibration, outputs: Numbers, known: number): Guess {
  if ('temperature' in calibration) {
    const chances = tempered(outputs, calibration.temperature);
    return { prediction: [...chances], confidence: Math.max(...chances) };
  }
  const { centre, spread, stretches, firstReach } = calibration;
  const reach = stretches[Math.min(known, stretches.length - 1)] * outputs[1];
  const confidence = Math.max(0, 1 - (reach / firstReach) ** 2) || 0;
  return { prediction: centre + spread * outputs[0], reach, confidence };
}

/** Guo and others' temperature scaling. `along` has each row's outputs with 0, 1, ... features known. */
export async function calibrateClasses(
  along: Numbers[][],
  truths: Float64Array,
  job: Job,
): Promise<Calibration> {
  const labels = along.flatMap((steps, row) => steps.map(() => truths[row]));
  const all = along.flat();
  const classCount = all[0].length;
  const chances = new Float64Array(all.length * classCount);
  const fits = await mapInTurns(TEMPERATURES, job.checkpoint, (temperature) => {
    all.forEach((outputs, at) => chances.set(tempered(outputs, temperature), at * classCount));
    return -mean(crossEntropies(labels, chances));
  });
  return { temperature: TEMPERATURES[indexOfLargest(fits)] };
}

/** The predictor underrates its error more, the more it knows, so each step is calibrated on its own. */
export function calibrateNumbers(
  along: Numbers[][],
  truths: Float64Array,
  { centre, spread }: { centre: number; spread: number },
): Calibration {
  const covering = (misses: ArrayLike<number>): number => quantile(sortPresent(misses), COVERAGE);
  const ratio = ([value, size]: Numbers, row: number): number =>
    Math.abs(centre + spread * value - truths[row]) / Math.max(size, 1e-6);
  const stretches = along[0].map((_, known) => covering(along.map((steps, row) => ratio(steps[known], row))));
  return { centre, spread, stretches, firstReach: stretches[0] * along[0][0][1] };
}

function tempered(chances: Numbers, temperature: number): Float64Array {
  const scores = new Float64Array(chances).map(
    (chance) => Math.log(Math.max(chance, LEAST_PROBABILITY)) / temperature,
  );
  softmax(scores);
  return scores;
}
