import { byMagnitude, INTERVAL_WIDTH, numberFormat, quantityName, rowFormat } from './describe';
import type { Focus, FoldedImportance, ShiftCheck } from '../results/gp';
import type { Plot } from '../results/plot';
import type { InquirySummary } from '../results/results';
import { alignedPercent, countOf, listOf, quote } from '../words';

/* A Gaussian process's results as sentences and numbers, the same in a terminal and in a view. */

const LEADING = 3;
const MOST_RANKED = 6;

const pick = <Item>(items: Item[], order: number[]): Item[] => order.map((at) => items[at]);
const reachesOf = (errors: number[]): number[] => errors.map((error) => INTERVAL_WIDTH * error);
const total = (values: number[]): number => values.reduce((a, b) => a + b, 0);

/** The features whose 95% interval leaves out zero, the largest first. */
function clearOf({ values, standardErrors }: { values: number[]; standardErrors: number[] }): number[] {
  return byMagnitude(values).filter((at) => Math.abs(values[at]) > INTERVAL_WIDTH * standardErrors[at]);
}

export function describeFocus(summary: InquirySummary, focus: Focus, target?: string): string {
  const format = rowFormat(focus);
  const clear = clearOf(focus);
  const lead =
    clear.length === 0
      ? 'It is not sure of the sign of any attribution.'
      : `It is sure of the sign of ${clear.length} of ${countOf(focus.values.length, 'attribution')}, led by ` +
        `${summary.features[clear[0]]} (${format(focus.values[clear[0]], true)}).`;
  return (
    `For row ${focus.row}, the stand-in puts the ${quantityName(summary, target)} at ${format(focus.prediction)}, ` +
    `against a baseline of ${format(focus.baseline)}; the model gives ${format(focus.modelPrediction)}. ${lead}`
  );
}

export function describeDoubt({ belief: { processErrors, samplingErrors } }: Focus): string {
  const [process, sampling] = [processErrors, samplingErrors].map((errors) =>
    total(errors.map((error) => error ** 2)),
  );
  if (process + sampling === 0)
    return 'Every coalition was used, so BayesSHAP has nothing to doubt. Try GP-SHAP, or fewer coalitions.';
  if (sampling === 0) return 'All of the doubt comes from the fit, and none from sampling coalitions.';
  if (process === 0) return 'The intervals cover the sampling of coalitions only, and not the fit.';
  const share = alignedPercent(sampling / (process + sampling));
  return `${share} of the variance comes from sampling coalitions, and the rest from the fit.`;
}

export function rankPlot({ features }: InquirySummary, { values, rankChances }: Focus): Plot {
  const amongFirst = (count: number): number[] => rankChances.map((row) => total(row.slice(0, count)));
  const [first, leading] = [amongFirst(1), amongFirst(LEADING)];
  const order = byMagnitude(values).slice(0, MOST_RANKED);
  const [likeliest] = byMagnitude(first);
  return {
    name: 'ranks',
    title: 'Chance of leading',
    finding: `${features[likeliest]} is the largest attribution with a chance of ${alignedPercent(first[likeliest])}.`,
    axes: ['Feature', 'chance'],
    entries: pick(features, order),
    series: [
      { name: 'Largest', values: pick(first, order) },
      ...(features.length > LEADING ? [{ name: `In the top ${LEADING}`, values: pick(leading, order) }] : []),
    ],
    isShare: true,
  };
}

export function contrastPlot({ features, unit }: InquirySummary, { row, contrast }: Focus): Plot | undefined {
  if (!contrast) return undefined;
  const order = byMagnitude(contrast.values);
  const clear = pick(features, clearOf(contrast));
  const name = `Row ${row} less row ${contrast.row}`;
  return {
    name: 'contrast',
    title: name,
    finding:
      clear.length === 0
        ? 'No attribution clearly differs between the two rows.'
        : `The rows clearly differ in ${listOf(clear, LEADING)}. The intervals allow for the doubt that they share.`,
    axes: ['Feature', `difference in attribution, ${unit}`],
    entries: pick(features, order),
    series: [
      {
        name,
        values: pick(contrast.values, order),
        reaches: reachesOf(pick(contrast.standardErrors, order)),
      },
    ],
  };
}

export function describeDependencies({ features }: InquirySummary, { dependencies }: Focus): string {
  if (dependencies.length === 0) return 'No two attributions are in doubt together.';
  const [{ features: pair, partialCorrelation }] = dependencies;
  const how =
    partialCorrelation < 0 ? 'credit that one gains, the other loses' : 'they rise and fall together';
  const value = numberFormat(1)(partialCorrelation, true);
  return `${pick(features, pair).join(' and ')} are tied most closely (partial correlation ${value}): ${how}.`;
}

export function importancePlot(
  { features, unit }: InquirySummary,
  { values, standardErrors, plain }: FoldedImportance,
  rows: number,
): Plot {
  const order = byMagnitude(values);
  const lifted = order.filter((feature, rank) => byMagnitude(plain).indexOf(feature) > rank);
  const effect =
    lifted.length === 0 ? 'leaves the order as it is' : `lifts ${listOf(pick(features, lifted), LEADING)}`;
  return {
    name: 'importance',
    title: `Importance over ${countOf(rows, 'row')}`,
    finding: `${features[order[0]]} matters most. Counting the doubt ${effect}.`,
    axes: ['Feature', `mean |attribution|, ${unit}`],
    entries: pick(features, order),
    series: [
      {
        name: 'With the doubt',
        values: pick(values, order),
        reaches: reachesOf(pick(standardErrors, order)),
      },
      { name: 'Means alone', values: pick(plain, order) },
    ],
  };
}

export function shiftPlot({ unit }: InquirySummary, { feature, side, fittedRows, groups }: ShiftCheck): Plot {
  const errors = groups.map(({ attributionErrors }) => total(attributionErrors) / attributionErrors.length);
  const times = (at: number): string => (errors[at] / errors[0]).toFixed(1);
  return {
    name: 'shift',
    title: 'Doubt under a shift',
    finding:
      `Fitted to ${countOf(fittedRows, 'row')} where ${quote(feature)} ${side}, GP-SHAP's intervals are ${times(1)} ` +
      `times as wide on the other rows` +
      (groups.length > 2
        ? `, and ${times(groups.length - 1)} times with their numbers stretched threefold.`
        : '.'),
    axes: ['Rows', `standard deviation, ${unit}`],
    entries: groups.map(({ name }) => name),
    series: [
      { name: 'Prediction', values: groups.map(({ predictionError }) => predictionError) },
      { name: 'Mean attribution', values: errors },
    ],
  };
}
