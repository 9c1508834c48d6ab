import { byMagnitude, INTERVAL_WIDTH, numberFormat, quantityName } from './describe';
import { KL_UNIT } from '../options/kl';
import type { Plot } from '../results/plot';
import type {
  Change,
  Counterfactual,
  CounterfactualResult,
  DependenceResult,
  FeatureValue,
  PredictionSummary,
  WhatIfResult,
  WhatIfSide,
} from '../results/probe';
import type { InquirySummary } from '../results/results';
import { alignedPercent, countOf, listOf } from '../words';

/** What-ifs, counterfactuals and partial dependence in words, the same in a terminal and in a view. */

export function valueText(value: FeatureValue): string {
  if (typeof value !== 'number') return value ?? 'missing';
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
}

export const changeText = ({ feature, from, to }: Change): string =>
  `${feature} ${valueText(from)} → ${valueText(to)}`;

/** On the result's scale or, with `asOutput`, as the model gives it. */
export function predictedName(summary: PredictionSummary, target?: string, asOutput = false): string {
  const unit = asOutput ? (summary.classes ? 'probability' : 'prediction') : summary.unit;
  return quantityName({ ...(summary as InquirySummary), unit }, target);
}

/** Formats what the model gives: a probability, or a number near `typical`. */
export function outputFormat({ classes }: PredictionSummary, typical: number): (value: number) => string {
  return classes ? alignedPercent : numberFormat(Math.abs(typical), 4);
}

export function whatIfSentence(result: WhatIfResult, target?: string): string {
  const { before, after, classes = [], changes } = result;
  // SHAP-KL's own prediction is always 0, and only a classifier's result holds the model's beside it.
  if (result.unit === KL_UNIT && !before.probabilities)
    return 'These values say how much each feature brings a guess closer to the full prediction.';
  const [from, to] = [before, after].map(
    ({ probabilities, prediction }) => probabilities?.[classes.indexOf(result.class!)] ?? prediction,
  );
  const format = outputFormat(result, Math.max(Math.abs(from), Math.abs(to)));
  const name = `The ${predictedName(result, target, true)}`;
  if (changes.length === 0) return `${name} is ${format(from)}.`;
  if (from === to) return `${name} stays at ${format(from)}.`;
  const decisionOf = ({ probabilities = [] }: WhatIfSide): string | undefined =>
    classes[byMagnitude(probabilities)[0]];
  const flip =
    decisionOf(before) === decisionOf(after) ? '' : `, and the decision flips to ${decisionOf(after)}`;
  return `${name} ${to > from ? 'rises' : 'falls'} from ${format(from)} to ${format(to)}${flip}.`;
}

/** The features whose attributions move most come first. */
export function whatIfPlot(result: WhatIfResult, target?: string, most = Infinity): Plot {
  const { features, before, after, changes } = result;
  const moves = after.values.map((value, at) => value - before.values[at]);
  const order = byMagnitude(before.values)
    .sort((a, b) => Math.abs(moves[b]) - Math.abs(moves[a]))
    .slice(0, most);
  const [top] = order;
  const format = numberFormat(Math.max(Math.abs(before.values[top]), Math.abs(after.values[top])));
  const seriesOf = (name: string, { values, standardErrors }: WhatIfSide): Plot['series'][number] => ({
    name,
    values: order.map((at) => values[at]),
    reaches: order.map((at) => INTERVAL_WIDTH * standardErrors[at]),
  });
  const finding =
    moves[top] === 0
      ? changes.length > 0
        ? 'No attribution moves.'
        : 'Edit a value to see them move.'
      : `The attribution of ${features[top]} moves most, from ${format(before.values[top], true)} to ${format(after.values[top], true)}.`;
  return {
    name: 'what-if',
    title: changes.length > 0 ? 'Attributions before and after' : 'Attributions',
    finding:
      finding +
      (features.length > most ? ` ${countOf(features.length - most, 'more feature')} not shown.` : ''),
    axes: ['Feature', predictedName(result, target)],
    entries: order.map((at) => features[at]),
    series: [
      seriesOf(changes.length > 0 ? 'Before' : 'Unedited', before),
      ...(changes.length > 0 ? [seriesOf('After', after)] : []),
    ],
  };
}

export function counterfactualSentence(result: CounterfactualResult, target?: string): string {
  const { goal, prediction, decision, classes = [], counterfactuals, mostChanges, implausible } = result;
  const format = outputFormat(result, Math.max(Math.abs(prediction), Math.abs(goal.value ?? 0)));
  const now = `The ${predictedName(result, target)} is ${format(prediction)}`;
  const winner = goal.direction === 'up' ? result.class : classes.find((name) => name !== result.class);
  const bound = `${format(goal.value ?? 0)} or ${goal.direction === 'up' ? 'more' : 'less'}`;
  if (result.reached)
    return `${now}, ${goal.value === undefined ? `so the decision is ${decision}` : `which is ${bound}`} already. Nothing needs to change.`;
  const effect =
    goal.value !== undefined
      ? `takes it to ${bound}`
      : goal.direction === 'down' && classes.length > 2
        ? `turns the decision away from ${decision}`
        : `flips the decision from ${decision} to ${winner}`;
  if (counterfactuals.length > 0)
    return `${now}. ${counterfactuals.length === 1 ? 'This change' : 'Each of these changes'} ${effect}.`;

  const changes = `plausible change to ${mostChanges > 1 ? 'up to ' : ''}${countOf(mostChanges, 'feature')}`;
  const verdict = result.exhaustive
    ? `No ${changes} ${effect}.`
    : `The search found no ${changes} that ${effect}.`;
  const remedies = [
    ...(result.fixed.length > 0 ? ['free a fixed feature'] : []),
    ...(implausible > 0
      ? [`lower the plausibility, for which ${implausible.toLocaleString('en-US')} were turned down`]
      : []),
    ...(result.exhaustive ? [] : ['raise the budget']),
  ];
  return `${now}. ${verdict} ${['Allow more changes', ...remedies].join(', or ')}.`;
}

export function outlookText(result: CounterfactualResult, found: Counterfactual, target?: string): string {
  const { prediction, decision, distance, plausibility } = found;
  const format = outputFormat(result, Math.max(Math.abs(prediction), Math.abs(result.prediction)));
  const winner = (result.classes?.length ?? 0) > 2 ? `, decision ${decision}` : '';
  return `${predictedName(result, target)} ${format(prediction)}${winner}; distance ${distance.toFixed(2)}; plausibility ${alignedPercent(plausibility)}`;
}

export function counterfactualFacts(result: CounterfactualResult): Record<string, string> {
  const { exhaustive, modelRows, fixed, graph, referenceRows, plausibility, leastPlausibility } = result;
  if (result.reached) return {};
  const tried = countOf(modelRows, 'changed row');
  return {
    Search: `${exhaustive ? `Complete, in ${tried}` : `${tried} tried, so smaller changes may exist`}. Only values that occur in the data, and each result was run through the model.`,
    Distance:
      'The sum of the changes: numbers in standard deviations, and 1 for each category. In the order, each change counts half a unit more, and so does each reuse of a feature.',
    Plausibility:
      referenceRows === 0
        ? 'Not checked, since there are too few rows to compare with.'
        : `The share of ${countOf(referenceRows, 'real row')} that are at least as unusual. This row has ${alignedPercent(plausibility)}, and ${alignedPercent(leastPlausibility)} was required.`,
    ...(fixed.length > 0 && { Fixed: `${listOf(fixed)}.` }),
    Causes: graph
      ? `Changes flow along ${graph} by fitted mechanisms, with this row's own noise.`
      : 'There is no graph, so all other features stay as they are.',
  };
}

export function dependenceSentence(result: DependenceResult, target?: string): string {
  const { feature, grid, values, centred } = result;
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const name = `mean ${centred ? 'change in the ' : ''}${predictedName(result, target)}`;
  if (low === high) return `Changing ${feature} does not move the mean ${predictedName(result, target)}.`;
  const digits = 3 + Math.max(0, Math.floor(Math.log10(Math.max(-low, high) / (high - low))));
  const format = numberFormat(Math.max(-low, high), Math.min(7, digits));
  const placeOf = (value: number): string => valueText(grid[values.indexOf(value)]);
  return (
    `The ${name} is lowest at ${feature} = ${placeOf(low)} (${format(low, centred)}), ` +
    `and highest at ${placeOf(high)} (${format(high, centred)}).`
  );
}

export function dependenceMethod(result: DependenceResult): string {
  const { curves, rowCount, data, seed, feature, shares } = result;
  const leftOut = shares.reduce((rest, share) => rest - share, 1);
  const rows =
    curves.length === rowCount
      ? `all ${countOf(rowCount, 'row')}`
      : `${curves.length.toLocaleString('en-US')} of the ${countOf(rowCount, 'row')}`;
  return (
    `The mean of ${rows} of ${data}${curves.length === rowCount ? '' : ` (seed ${seed})`}, with a 95% interval. ` +
    `Only ${feature} is changed, so some of the rows that this makes may not be realistic.` +
    (leftOut > 1e-9 ? ` Its rarest values, in ${alignedPercent(leftOut)} of the rows, are not shown.` : '')
  );
}
