import { byMagnitude, INTERVAL_WIDTH, numberFormat } from './describe';
import type { Plot } from '../results/plot';
import type { Comparison, FidelityCurves, TrustView } from '../results/trust';
import { certificatePlot, faithfulnessPlots } from './trust-order-plots';
import { convergencePlot, leaders, rerunPlots, SHOWN } from './trust-rerun-plots';
import { countOf, percent } from '../words';

/** Stands in until the first check has something to show. */
export function uncheckedPlot(view: TrustView, unit: string): Plot {
  const { values, standardErrors } = view.explanation;
  const shown = leaders(view, SHOWN.bars);
  return {
    name: 'unchecked',
    title: 'The explanation that is being checked',
    finding: 'The intervals show sampling noise alone. Other seeds and backgrounds are still to come.',
    axes: ['feature', unit],
    entries: shown.map((at) => view.features[at]),
    series: [
      {
        name: 'attribution',
        values: shown.map((at) => values[at]),
        reaches: shown.map((at) => INTERVAL_WIDTH * standardErrors[at]),
      },
    ],
  };
}

/** The plots of the checks that have finished, in the order in which they finish. */
export function trustPlots(view: TrustView, unit: string): Plot[] {
  return [
    ...rerunPlots(view, unit),
    ...faithfulnessPlots(view, unit),
    certificatePlot(view, unit),
    convergencePlot(view),
    referencePlot(view, unit),
    widthPlot(view, unit),
    methodPlot(view),
    fidelityPlot(view.fidelityByMasked, 'masked', 'Fidelity by features masked', 'features masked'),
    fidelityPlot(view.fidelityByRadius, 'radius', 'Fidelity by radius', 'standard deviations from the row'),
  ].filter((plot) => plot !== undefined);
}

const short = (value: number): string => numberFormat(value, 2)(value);

function sameTop(comparisons: Comparison[], top: number, noun: string): string {
  const sound = comparisons.filter(({ collapsed }) => !collapsed);
  const collapsed = comparisons.filter(({ collapsed }) => collapsed).map(({ name }) => name);
  const agreeing = sound.filter(({ jaccard }) => jaccard === 1).length;
  return `The top ${top} are the same features for ${agreeing} of ${countOf(sound.length, noun)}.${collapsed.length > 0 ? ` Left out as collapsed: ${collapsed.join(', ')}.` : ''}`;
}

function referencePlot(view: TrustView, unit: string): Plot | undefined {
  const { references, features, explanation, top } = view;
  if (!references) return undefined;
  const shown = leaders(view, SHOWN.lines);
  return {
    name: 'references',
    title: 'Sensitivity to the reference',
    finding: `${sameTop(references, top, 'other reference')} Each is half of the background, and asks a different question.`,
    axes: ['feature', unit],
    entries: shown.map((feature) => features[feature]),
    series: [
      { name: 'Whole background', values: explanation.values },
      ...references.filter(({ collapsed }) => !collapsed),
    ].map(({ name, values }) => ({ name, values: shown.map((feature) => values[feature]) })),
  };
}

function widthPlot(view: TrustView, unit: string): Plot | undefined {
  if (!view.widths) return undefined;
  const { method, points } = view.widths;
  const sound = points.filter(({ collapsed }) => !collapsed);
  const collapsed = points.filter(({ collapsed }) => collapsed).map(({ width }) => width);
  const firsts = [...new Set(sound.map(({ values }) => view.features[byMagnitude(values)[0]]))];
  const fits = sound.map(({ rSquared }) => rSquared);
  const sentences = [
    sound.length > 0 &&
      `By ${method}, ${firsts.join(' or ')} leads${firsts.length > 1 ? ', depending on the width' : ' throughout'}, ` +
        `with a local R² of ${Math.min(...fits).toFixed(2)} to ${Math.max(...fits).toFixed(2)}.`,
    collapsed.length > 0 && `The neighbourhood collapses at a width of ${collapsed.join(', ')}.`,
  ];
  return {
    name: 'widths',
    title: 'Sensitivity to kernel width',
    finding: sentences.filter(Boolean).join(' '),
    axes: ['kernel width', unit],
    entries: points.map(({ width }) => width),
    series: leaders(view, SHOWN.lines).map((feature) => ({
      name: view.features[feature],
      values: points.map(({ values, collapsed }) => (collapsed ? null : values[feature])),
      reaches: points.map(({ standardErrors, collapsed }) =>
        collapsed ? 0 : INTERVAL_WIDTH * standardErrors[feature],
      ),
    })),
    isLogarithmic: true,
  };
}

function methodPlot({ methods, top }: TrustView): Plot | undefined {
  if (!methods) return undefined;
  const sound = methods.filter(({ collapsed }) => !collapsed);
  const [closest] = sound
    .flatMap(({ name, gap }) => (gap ? [{ name, ...gap }] : []))
    .sort((a, b) => a.meanSquaredError - b.meanSquaredError)
    .map(
      ({ name, meanAbsoluteError, meanSquaredError }) =>
        ` ${name} is closest: its values differ by ${short(meanAbsoluteError)} on average (mean square ${short(meanSquaredError)}).`,
    );
  const slopes = methods.some(({ gap }) => !gap)
    ? ' Slopes, as from GLIME-Gauss, need not agree with shares of the prediction.'
    : '';
  return {
    name: 'methods',
    title: 'Agreement between methods',
    finding: `${sameTop(methods, top, 'other method')}${closest ?? ''}${slopes}`,
    axes: ['method', 'agreement with this explanation'],
    entries: sound.map(({ name }) => name),
    series: [
      { name: `Overlap of the top ${top}`, values: sound.map(({ jaccard }) => jaccard) },
      { name: 'Rank correlation', values: sound.map(({ spearman }) => spearman) },
      { name: 'Linear correlation', values: sound.map(({ pearson }) => pearson) },
    ],
  };
}

function fidelityPlot(
  fidelity: FidelityCurves | undefined,
  name: string,
  title: string,
  entry: string,
): Plot | undefined {
  if (!fidelity) return undefined;
  const { radii, curves } = fidelity;
  const series = curves.map(({ method, explained }) => ({
    name: method,
    values: explained.map((share) => (share === null ? null : Math.max(0, share))),
  }));
  const shares = series[0].values.filter((share) => share !== null);
  return {
    name: `fidelity-${name}`,
    title,
    finding:
      shares.length > 0
        ? `${series[0].name} accounts for ${percent(Math.min(...shares))} to ${percent(Math.max(...shares))} of how the output changes on fresh points. Its fidelity, 1 / (1 + squared error), is ${short(Math.min(...curves[0].fidelities))} at worst.`
        : 'The output does not change this close to the row.',
    axes: [entry, 'share explained'],
    entries: radii,
    series,
    isLogarithmic: name === 'radius',
    isShare: true,
  };
}
