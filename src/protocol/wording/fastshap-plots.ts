import { byMagnitude, INTERVAL_WIDTH, numberFormat } from './describe';
import type { Combination, Cost, FastShapResult, FastShapView, OutlierCheck } from '../results/fastshap';
import type { Measure } from '../results/measure';
import type { Plot, Series } from '../results/plot';
import { countOf, percent } from '../words';

/** A trained FastSHAP in words and plots, the same in a terminal and in a view. */

const MOST_FEATURES = 15;

export const brief = (value: number): string => numberFormat(Math.abs(value), 2)(value);

export function withInterval({ value, standardError }: Measure): string {
  const format = numberFormat(Math.abs(value), 2);
  return `${format(value)} ± ${format(INTERVAL_WIDTH * standardError)}`;
}

export function fastShapHeadline({ audit, game }: FastShapResult): string {
  const truth = `${audit.exact ? 'exact' : 'sampled'} ${game} values`;
  return `FastSHAP is ${percent(audit.relativeError)} from the ${truth} on ${countOf(audit.rows.length, 'row')} that it never saw.`;
}

/** The leading features, and a sentence if some are left out. */
function leading(values: number[]): { order: number[]; rest: string } {
  const order = byMagnitude(values).slice(0, MOST_FEATURES);
  return {
    order,
    rest:
      values.length > order.length
        ? ` These are the first ${order.length} of ${values.length} features.`
        : '',
  };
}

export function rowPlot(
  { fastshap, reference, wasHeldOut }: NonNullable<FastShapView['row']>,
  { features, unit }: FastShapResult,
): Plot {
  const { order, rest } = leading((reference ?? fastshap).values);
  const seriesOf = (name: string, { values, standardErrors }: typeof fastshap): Series => ({
    name,
    values: order.map((feature) => values[feature]),
    reaches: order.map((feature) => INTERVAL_WIDTH * standardErrors[feature]),
  });
  let finding = 'The true values are being worked out.';
  if (reference) {
    const gaps = fastshap.values.map((value, feature) => value - reference.values[feature]);
    const covered = gaps.filter(
      (gap, feature) => Math.abs(gap) <= INTERVAL_WIDTH * fastshap.standardErrors[feature],
    );
    const share = Math.hypot(...gaps) / Math.hypot(...reference.values);
    finding =
      `${Number.isFinite(share) ? `Here FastSHAP is ${percent(share)} off, and its` : 'Its'} 95% intervals hold ${covered.length} of the ${countOf(gaps.length, 'value')}. ` +
      `The row was ${wasHeldOut ? 'held out from training' : 'open to training, so a new one may fare worse'}.`;
  }
  return {
    name: 'fastshap-row',
    title: `Row ${fastshap.row}`,
    finding: finding + rest,
    axes: ['Feature', `Attribution, ${unit}`],
    entries: order.map((feature) => features[feature]),
    series: [
      seriesOf('FastSHAP', fastshap),
      ...(reference ? [seriesOf(reference.exact ? 'Exact' : 'Sampled', reference)] : []),
    ],
  };
}

export function auditPlots({ audit, importance, outliers, features, unit }: FastShapResult): Plot[] {
  const { order, rest } = leading(importance.values);
  const entries = order.map((feature) => features[feature]);
  const pick = (values: number[]): number[] => order.map((feature) => values[feature]);
  return [
    {
      name: 'fastshap-audit',
      title: 'Audit on held-out rows',
      finding: `The length of a row's errors over the number of features (EM2) is ${withInterval(audit.em2)}. Splitting each prediction evenly would give ${brief(audit.evenSplitEm2)}.${rest}`,
      axes: ['Feature', `Size, ${unit}`],
      entries,
      series: [
        { name: 'Mean |true value|', values: pick(audit.importance) },
        { name: 'Typical error', values: pick(audit.featureErrors) },
      ],
    },
    {
      name: 'fastshap-importance',
      title: `Importance over ${countOf(importance.rows, 'row')}`,
      finding: `Features with more than a twentieth of the first one's effect: ${importance.influential} of ${features.length}. The more there are, the more coalitions any estimator needs.${rest}`,
      axes: ['Feature', `Mean |attribution|, ${unit}`],
      entries,
      series: [{ name: 'FastSHAP', values: pick(importance.values) }],
    },
    ...outlierPlots(outliers, 'FastSHAP', 'EM2'),
  ];
}

const QUARTERS = ['Nearest quarter', 'Second', 'Third', 'Furthest quarter'];

export function outlierPlots(check: OutlierCheck | undefined, subject: string, metric: string): Plot[] {
  if (!check || check.errors.length < 2 * QUARTERS.length) return [];
  const { distances, errors, rankCorrelation } = check;
  const order = byMagnitude(distances).reverse();
  const means = QUARTERS.map((_, quarter) => {
    const rows = order.filter((_, rank) => Math.floor((rank * QUARTERS.length) / order.length) === quarter);
    return rows.reduce((total, row) => total + errors[row], 0) / rows.length;
  });
  const isNotable = rankCorrelation > INTERVAL_WIDTH / Math.sqrt(errors.length - 1);
  return [
    {
      name: `${subject.toLowerCase()}-outliers`,
      title: `${subject} on unusual rows`,
      finding: `${isNotable ? 'Rows far from the centre of the data have larger errors' : 'There is no clear sign that rows far from the centre of the data have larger errors'} (rank correlation ${numberFormat(1)(rankCorrelation)} over ${countOf(errors.length, 'held-out row')}).`,
      axes: ['Mahalanobis distance', metric],
      entries: QUARTERS,
      series: [{ name: 'Mean error', values: means }],
    },
  ];
}

export function costSentence({ cost: { breakEvenRows, kernelCoalitions } }: FastShapResult): string {
  if (breakEvenRows === undefined) return 'With one feature there is nothing to share out.';
  return `Against Kernel SHAP with ${countOf(kernelCoalitions, 'coalition')}, training pays off from ${countOf(breakEvenRows, 'explained row')}. The table counts rows sent to the model, plus any to the surrogate.`;
}

const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 2 });

/** The two combinations of the game or, after the sweeps, all four with their errors. */
export function costTable({ cost, sweeps }: FastShapResult): { header: string[]; rows: string[][] } {
  const combinations: Combination[] = sweeps?.combinations ?? cost.combinations;
  const rowsOf = ({ model, surrogate }: Cost): string =>
    `${COMPACT.format(model)}${surrogate > 0 ? ` + ${COMPACT.format(surrogate)}` : ''}`;
  return {
    header: ['Method and game', 'Once', 'Each row', ...(sweeps?.combinations ? ['EM2'] : [])],
    rows: combinations.map(({ game, method, setup, perRow, em2 }) => [
      `${method === 'kernel' ? 'Kernel' : 'FastSHAP'}, ${game}`,
      rowsOf(setup),
      rowsOf(perRow),
      ...(em2 ? [withInterval(em2)] : []),
    ]),
  };
}
