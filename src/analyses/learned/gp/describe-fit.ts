import type { Learner } from '../../../learn/gp/fit';
import { accuracy, auc, rSquared, type Score, standardErrorOf } from '../../../math/metrics';
import { range } from '../../../math/vectors';
import { INTERVAL_WIDTH } from '../../../protocol/wording/describe';
import type { StandIn } from '../../../protocol/results/stand-in';
import { countOf, percent } from '../../../protocol/words';
import { BACKGROUND } from './pool';
import { MIXTURE, type Targets } from './targets';

/** `predictions` are for the held-out rows, by a process that has not seen them. */
export function describeProcess(
  targets: Targets,
  { basis, tunedOn }: Learner,
  predictions: number[],
  isClass: boolean,
): StandIn {
  const { picks, available, name } = targets;
  const mixtures = picks.filter((pick) => pick === MIXTURE).length;
  const [rows, inducingPoints] = [picks.length - mixtures, basis.inducing.length];
  const sampled = rows < available ? ` sampled from ${available.toLocaleString('en-US')}` : '';
  const borrowed = picks.filter((pick) => pick === BACKGROUND).length;
  const origin = borrowed > 0 ? ` (${borrowed.toLocaleString('en-US')} from the background)` : '';
  const mixed = mixtures > 0 ? ` and ${countOf(mixtures, 'mixture')} of them` : '';
  const sparse =
    inducingPoints < picks.length ? `, through ${countOf(inducingPoints, 'inducing point')}` : '';
  const { text, fit } = scoreHeldOut(targets, predictions, isClass);
  return {
    name: 'Gaussian process',
    description:
      `Fitted to ${name} on ${countOf(rows, 'row')}${sampled}${origin}${mixed}${sparse}, with a kernel tuned on ` +
      `${tunedOn}. With ${countOf(fit.heldOutRows, 'row')} held out, ${text}.`,
    fit: { ...fit, rows, mixtures, inducingPoints },
  };
}

function scoreHeldOut(
  { picks, values, heldOutFrom }: Targets,
  predictions: number[],
  isClass: boolean,
): { text: string; fit: StandIn['fit'] } {
  const [real, mixed] = [false, true].map((isMixture) => {
    const chosen = range(predictions.length).filter(
      (at) => (picks[heldOutFrom + at] === MIXTURE) === isMixture,
    );
    return [chosen.map((at) => values[heldOutFrom + at]), chosen.map((at) => predictions[at])] as const;
  });
  const heldOutRows = real[0].length;
  if (new Set(real[0]).size < 2)
    return { text: 'its fit could not be measured, since they are all alike', fit: { heldOutRows } };

  const score = (isClass ? auc : rSquared)(...real);
  const common = { heldOutRows, standardError: standardErrorOf(score) };
  if (isClass) {
    const right = accuracy(...real).value;
    return {
      text: `its AUC was ${scoreText(score)} and it was ${percent(right)} right`,
      fit: { auc: score.value, accuracy: right, ...common },
    };
  }
  const onMixtures = new Set(mixed[0]).size > 1 ? rSquared(...mixed).value : undefined;
  return {
    text: `its R² was ${scoreText(score)}${onMixtures === undefined ? '' : `, and ${onMixtures.toFixed(2)} on their mixtures`}`,
    fit: {
      rSquared: score.value,
      ...common,
      ...(onMixtures !== undefined && { mixtureRSquared: onMixtures }),
    },
  };
}

function scoreText(score: Score): string {
  return `${score.value.toFixed(3)} ± ${(INTERVAL_WIDTH * standardErrorOf(score)).toFixed(3)}`;
}
