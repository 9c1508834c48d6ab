import { INTERVAL_WIDTH, numberFormat } from './describe';
import { describeNeighbourhood, type LocalFit } from '../results/local-fit';
import type { RowExplanation, Tuning } from '../results/results';
import { describeSampleSize } from './sample-size';
import { listOf } from '../words';

/** Sentences on how a local surrogate or a Banzhaf value was sampled. There are none for other methods. */
export function describeSampling(explanation: RowExplanation, features: string[]): string[] {
  const { fit, tuning } = explanation;
  return [
    ...(fit ? describeNeighbourhood(fit) : []),
    ...(tuning ? describeProbabilities(tuning, features) : []),
    ...describeSampleSize(explanation),
  ];
}

/** The samplers tried for a target radius, after a header. The chosen one is first. */
export function candidateRows(candidates: NonNullable<LocalFit['candidates']>): string[][] {
  const format = numberFormat(candidates[0].meanSquaredError);
  return [
    ['noise', 'width', 'squared error in the radius'],
    ...candidates.map(({ noise, width, meanSquaredError, standardError, collapsed }) => [
      noise,
      width.toPrecision(2),
      collapsed ? 'collapsed' : `${format(meanSquaredError)} ± ${format(INTERVAL_WIDTH * standardError)}`,
    ]),
  ];
}

/** Sentences on the probabilities that Dynamic Banzhaf chose, what they cost, and the stand-in that led to them. */
function describeProbabilities(tuning: Tuning, features: string[]): string[] {
  const { tuned, probabilities, noiseFactor, smoothScore, smoothScoreBound, score } = tuning;
  const format = numberFormat(Math.abs(score.value), 4);
  const standIn =
    `The search climbs the ${tuning.objective === 'deletion' ? 'AOPC' : 'insertion gain'} of an additive model with these values. ` +
    `That is ${format(smoothScore)}, and within ${format(smoothScoreBound)} of the true one by the paper's bound.`;
  if (!tuned) return [standIn];
  const shown = probabilities.map((probability) => Number(probability.toFixed(2)));
  const levels = [...new Set(shown)].sort((a, b) => b - a);
  const at = (level: number): string =>
    `${level} for ${listOf(
      features.filter((_, feature) => shown[feature] === level),
      3,
    )}`;
  const kept =
    levels.length === 1
      ? `Every feature is kept with probability ${levels[0]}`
      : `The probability of being kept runs from ${at(levels.at(-1)!)} to ${at(levels[0])}`;
  return [
    `${kept}. The bound on the squared sampling error is ${noiseFactor.toFixed(1)} times that at one half.`,
    standIn,
  ];
}
