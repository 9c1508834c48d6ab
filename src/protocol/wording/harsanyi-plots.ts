import { numberFormat } from './describe';
import {
  type HarsanyiResult,
  type NamedInteraction,
  type RowSpectrum,
  SALIENT_SHARE,
} from '../results/harsanyi';
import type { Plot } from '../results/plot';
import { alignedPercent, countOf, percent } from '../words';

const MOST_BARS = 10;
const MOST_NAMED = 4;
/** Below this share of active units, a block adds next to nothing. */
const IDLE = 0.001;

/** `age × income`, cut short for a large field. */
export function fieldName(features: string[]): string {
  if (features.length <= MOST_NAMED) return features.join(' × ');
  return `${features.slice(0, MOST_NAMED - 1).join(' × ')} × ${features.length - MOST_NAMED + 1} more`;
}

function barsOf(name: string, interactions: NamedInteraction[]): Pick<Plot, 'entries' | 'series'> {
  const shown = interactions.slice(0, MOST_BARS);
  return {
    entries: shown.map(({ features }) => fieldName(features)),
    series: [{ name, values: shown.map(({ value }) => value) }],
  };
}

const strengthOf = (interactions: NamedInteraction[]): number =>
  interactions.reduce((total, { value }) => total + Math.abs(value), 0);

/** The network's strongest interactions of two or more features, if it has any. */
export function jointPlots(
  interactions: NamedInteraction[],
  { name, title, measure }: { name: string; title: string; measure: string },
): Plot[] {
  const joint = interactions.filter(({ features }) => features.length > 1);
  if (joint.length === 0) return [];
  return [
    {
      name,
      title,
      finding:
        `Features that act together hold ${percent(strengthOf(joint) / strengthOf(interactions))} of the strength, ` +
        `in ${countOf(joint.length, 'interaction')}. The rest comes from single features.`,
      axes: ['Features', measure],
      ...barsOf('Interaction', joint),
    },
  ];
}

/** The fit in one line, to stand beside the network's prediction. */
export function summariseFit({ trainedOn, standIns = [] }: HarsanyiResult): string {
  const { accuracy, rSquared, valueError }: Partial<Record<string, number>> = standIns[0].fit;
  const scores = [
    ...(accuracy === undefined ? [] : [`accuracy ${percent(accuracy)}`]),
    ...(rSquared === undefined ? [] : [`R² ${rSquared.toFixed(2)}`]),
    ...(valueError === undefined ? [] : [`values ${percent(valueError)} off`]),
  ];
  return `Against the ${trainedOn}, on held-out rows: ${scores.join(', ') || 'not measured'}.`;
}

export function networkPlots({ interactions, blocks, rowCount, unit }: HarsanyiResult): Plot[] {
  const idle = blocks.findIndex(({ activity }) => activity < IDLE);
  const sizes = blocks.map(({ fieldSize }) => fieldSize.toFixed(1)).join(', then ');
  return [
    ...jointPlots(
      interactions.map(({ features, strength }) => ({ features, value: strength })),
      {
        name: 'harsanyinet-interactions',
        title: `The network's strongest interactions, over ${countOf(rowCount, 'row')}`,
        measure: `mean absolute ${unit}`,
      },
    ),
    {
      name: 'harsanyinet-activity',
      title: 'Activity of each block',
      finding:
        `On a held-out row, ${blocks.map(({ activity }) => alignedPercent(activity)).join(', then ')} of the units are active. ` +
        `A unit depends on ${sizes} features on average.${idle > 0 ? ` From block ${idle + 1} on, the network is all but idle.` : ''}`,
      axes: ['Block', 'share of units active'],
      entries: blocks.map((_, block) => `Block ${block + 1}`),
      series: [{ name: 'Active', values: blocks.map(({ activity }) => activity) }],
    },
  ];
}

export function describeSpectrum({
  row,
  count,
  salient,
  remainder,
  prediction,
  baseline,
}: RowSpectrum): string {
  if (salient === 0) return `Row ${row}: no feature moves the model away from the reference point.`;
  const format = numberFormat(Math.max(Math.abs(prediction - baseline), Math.abs(remainder)));
  return (
    `Row ${row}: ${salient.toLocaleString('en-US')} of ${countOf(count, 'interaction')} ${salient === 1 ? 'holds' : 'hold'} ${percent(SALIENT_SHARE)} of the strength. ` +
    `The others add up to ${format(remainder, true)}, of the ${format(prediction - baseline, true)} from the baseline to the prediction.`
  );
}

export function spectrumPlots(spectrum: RowSpectrum, unit: string): Plot[] {
  const { strengths, byOrder, interactions, salient, row } = spectrum;
  if (salient === 0) return [];
  const ranks = ranksUpTo(strengths.length);
  const orders = byOrder.slice(0, byOrder.findLastIndex((share) => share >= IDLE) + 1);
  return [
    {
      name: `spectrum-row-${row}`,
      title: 'Strength by rank',
      finding: 'A steep fall means that a few combinations of features tell the whole story.',
      axes: ['Rank', `absolute ${unit}`],
      entries: ranks,
      series: [{ name: 'Strength', values: ranks.map((rank) => strengths[rank - 1]) }],
      isLogarithmic: true,
    },
    {
      name: `spectrum-strongest-row-${row}`,
      title: "The model's strongest interactions",
      finding: 'Each is what its features add only when all of them are present.',
      axes: ['Features', unit],
      ...barsOf('Interaction', interactions),
    },
    {
      name: `spectrum-orders-row-${row}`,
      title: 'Strength by number of features',
      finding: `Single features hold ${percent(byOrder[0])} of the strength.`,
      axes: ['Size', 'share of the strength'],
      entries: orders.map((_, below) => countOf(below + 1, 'feature')),
      series: [{ name: 'Share', values: orders }],
      isShare: true,
    },
  ];
}

/** 1, 2, 3, 5, 10, 20, 30, 50 and so on. */
function ranksUpTo(count: number): number[] {
  return [1, 10, 100, 1000]
    .flatMap((power) => [1, 2, 3, 5].map((step) => step * power))
    .filter((rank) => rank <= count);
}
