import {
  type AcquisitionResult,
  type Advice,
  type Guess,
  METRIC_NAMES,
  NEAR_ENOUGH,
} from '../results/acquire';
import { INTERVAL_WIDTH, methodName, numberFormat } from './describe';
import { isKlMethod } from '../options/kl';
import type { Measure } from '../results/measure';
import { shortClassName } from './pieces';
import { valueText } from './probe';
import { alignedPercent, countOf, listOf, percent, quote } from '../words';

/** Feature acquisition in words, the same in a terminal and in a view. */

const score = numberFormat(1, 4);

/** What a result calls its features and its rows. */
export const nounsOf = ({
  pieceSide,
}: Pick<AcquisitionResult, 'pieceSide'>): Record<'feature' | 'features' | 'Features' | 'row', string> =>
  pieceSide === undefined
    ? { feature: 'feature', features: 'features', Features: 'Features', row: 'row' }
    : { feature: 'piece', features: 'pieces', Features: 'Pieces', row: 'image' };

export function measureText({ value, standardError }: Measure, format = score): string {
  return Number.isFinite(value)
    ? `${format(value)} ± ${format(INTERVAL_WIDTH * standardError)}`
    : 'undefined';
}

export function acquisitionSentence(result: AcquisitionResult): string {
  const { enough, features, fit, byFeatures, metric, target } = result;
  const nouns = nounsOf(result);
  const count = enough ?? byFeatures.budgets.length;
  const reached = `${METRIC_NAMES[metric]} ${score(byFeatures.scores.policy[count - 1].value)}`;
  const against = target === undefined ? " against the model's predictions" : '';
  const model = fit.model ? `, and the model itself ${score(fit.model.value)}` : '';
  const full = `All give ${score(fit.predictor.value)}${model}.`;
  const share = `${count} of the ${features.length} ${nouns.features}`;
  if (result.mostCost !== undefined && enough === undefined)
    return `A cost of ${valueText(result.mostCost)} buys ${reached}${against}. ${full.replace('All', `All ${nouns.features}`)}`;
  if (enough === features.length)
    return `It takes all ${count} ${nouns.features} to reach ${reached}${against}${model}.`;
  return enough === undefined
    ? `${share} give ${reached}${against}, which is not within ${NEAR_ENOUGH} of all. ${full}`
    : `${share} ${count === 1 ? 'is' : 'are'} nearly enough, with ${reached}${against}. ${full}`;
}

/** What was trained, how well it fits, and what was assumed. The first fact says that it is a new model. */
export function acquisitionFacts(result: AcquisitionResult): Record<string, string> {
  const { fit, split, teacher, model, classes, target, firstStage, byFeatures, openingScores } = result;
  const { pieceSide } = result;
  const { feature, features, row } = nounsOf(result);
  const labels = pieceSide ? "the sub-folders' classes" : quote(target ?? '');
  const source = result.trainOn === 'model' ? `the predictions of ${model}` : labels;
  const sight = pieceSide ? ` It sees a piece at ${pieceSide} by ${pieceSide} pixels.` : '';
  const agreement = classes
    ? `picks the model's class for ${percent(fit.agreement.value)} of the test ${row}s`
    : `has R² ${measureText(fit.agreement)} against the model`;
  const policy =
    result.policy === 'mlp'
      ? 'A perceptron that sees the present step.'
      : `A decision transformer that reads the last ${countOf(result.context, 'step')}.`;
  const stages = firstStage
    ? ` Mean ${METRIC_NAMES[result.metric]} after stage 1: ${score(firstStage.value)}; after stage 2: ${score(byFeatures.means.policy.value)}.`
    : '';
  const trials = openingScores?.map(({ count, score: value }) => `${score(value)} with ${count}`).join(', ');
  const redrawn = teacher.redrawnEvery ? `, drawn anew for every ${teacher.redrawnEvery} rows` : '';
  const explained = `Each ${row}'s ${features} are ranked by their absolute attribution${result.costs ? ' for their cost' : ''}`;
  const game = pieceSide
    ? 'with the mean image in place of absent pieces'
    : `in the ${isKlMethod(teacher.method) ? 'surrogate' : 'marginal'} game with ${countOf(teacher.backgroundRows, 'background row')}${redrawn}`;
  return {
    'Masked predictor': `A new model that makes these predictions, trained on ${source}.${sight} With every ${feature} it ${agreement}.`,
    Policy: policy + stages,
    Opening: `Every case starts with ${listOf(result.opening)}.${trials ? ` The count was chosen on validation ${row}s: ${trials}.` : ''}`,
    Teacher: `${explained}, ${methodName(teacher.method)}, ${game}.${teacher.standIn ? ` ${teacher.standIn}` : ''}`,
    [pieceSide ? 'Images' : 'Rows']:
      `${countOf(split.training, row)} of ${result.data} for training, ${split.validation.toLocaleString('en-US')} for validation and ` +
      `${split.test.toLocaleString('en-US')} for these scores${split.unused > 0 ? `; ${split.unused.toLocaleString('en-US')} unused` : ''}. ` +
      `Seed ${result.seed}; ± is a 95% interval over the test ${row}s, and does not cover training anew.`,
  };
}

type Naming = Pick<
  AcquisitionResult,
  'classes' | 'target' | 'costs' | 'mostCost' | 'confidence' | 'pieceSide'
>;

/** `unpaid, 87.0%` or `2.31 ± 0.80`. */
export function guessText(
  { prediction, reach = 0, confidence }: Guess,
  { classes, target, pieceSide }: Naming,
): string {
  if (typeof prediction === 'number') {
    const format = numberFormat(reach || Math.abs(prediction));
    return `${format(prediction)} ± ${format(reach)}`;
  }
  const name = classes?.[prediction.indexOf(confidence)] ?? '';
  if (pieceSide) return `${shortClassName(name)} (${alignedPercent(confidence)})`;
  const isBare = /^(\d+|true|false)$/i.test(name);
  return `${isBare ? `${target === undefined ? 'class' : `${target} =`} ` : ''}${name} (${alignedPercent(confidence)})`;
}

export function adviceSentence({ start, steps, next, stop }: Advice, naming: Naming): string {
  const guess = guessText(steps.at(-1) ?? start, naming);
  const { feature } = nounsOf(naming);
  const known = countOf(steps.length, feature);
  if (stop === undefined) {
    const soFar = steps.length === 0 ? 'With nothing known the prediction is' : 'The prediction so far is';
    return `Measure ${quote(next[0].feature)} ${steps.length === 0 ? 'first' : 'next'}. ${soFar} ${guess}.`;
  }
  const reasons = {
    confident: `Sure enough after ${known}.`,
    'most-features': `The limit is reached with ${known}.`,
    'most-cost': `No other ${feature} fits the cost of ${valueText(naming.mostCost ?? 0)}.`,
    'all-known': `Every ${feature} is known.`,
  };
  return `${reasons[stop]} The prediction is ${guess}.`;
}

/** What the model itself makes of the image that the policy was followed on. */
export function wholeImageSentence(result: AcquisitionResult): string {
  if (!result.image) return '';
  const { name, prediction } = result.image;
  const text =
    typeof prediction === 'number'
      ? valueText(prediction)
      : guessText({ prediction, confidence: Math.max(...prediction) }, result);
  return `From all of ${name}, ${result.model} predicts ${text}.`;
}

export function caseTable({ start, steps }: Advice, naming: Naming): { header: string[]; rows: string[][] } {
  const { classes, costs } = naming;
  const cellsOf = (guess: Guess, cost: number): string[] => [
    guessText(guess, naming),
    ...(classes ? [] : [alignedPercent(guess.confidence)]),
    ...(costs ? [valueText(cost)] : []),
  ];
  return {
    header: [
      ...(naming.pieceSide ? ['Revealed', 'Where'] : ['Measured', 'Value']),
      'Prediction',
      ...(classes ? [] : ['Variance gone']),
      ...(costs ? ['Spent'] : []),
    ],
    rows: [
      ['(nothing)', '', ...cellsOf(start, 0)],
      ...steps.map((step) => [step.feature, step.value, ...cellsOf(step, step.cost)]),
    ],
  };
}
