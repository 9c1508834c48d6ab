import {
  type AcquisitionResult,
  type BudgetCurves,
  METRIC_NAMES,
  ORDER_NAMES,
  type OrderName,
} from '../results/acquire';
import { measureText, nounsOf } from './acquire';
import { INTERVAL_WIDTH, numberFormat } from './describe';
import { type Measure, seriesOf } from '../results/measure';
import type { Plot } from '../results/plot';
import { trainingPlot } from '../results/training';
import { alignedPercent, percent } from '../words';

const ORDER_TITLES: Record<OrderName, string> = {
  policy: 'Policy',
  static: 'Static',
  random: 'Random',
  hindsight: 'Hindsight (unattainable)',
};

/** The scores by budget, then by cost if there are costs, and last the overlap with the teacher. */
export function acquisitionPlots(result: AcquisitionResult): Plot[] {
  const { byFeatures, byCost, metric } = result;
  const { feature, features, Features, row } = nounsOf(result);
  const curvePlot = (
    curves: BudgetCurves,
    name: string,
    title: string,
    axis: string,
    note: string,
  ): Plot => ({
    name,
    title,
    finding: `${gainSentence(curves, METRIC_NAMES[metric])} ${note}`,
    axes: [axis, metric === 'accuracy' ? 'Accuracy' : METRIC_NAMES[metric]],
    entries: curves.budgets,
    series: ORDER_NAMES.map((order) => seriesOf(ORDER_TITLES[order], curves.scores[order])),
  });
  const hindsight = `Hindsight follows each ${row}'s own attributions, which need the values not yet measured.`;
  const spending = `A case stops before the first ${feature} that it cannot pay for.`;
  return [
    curvePlot(byFeatures, 'acquire-by-features', `Score by number of ${features}`, Features, hindsight),
    ...(byCost ? [curvePlot(byCost, 'acquire-by-cost', 'Score by cost', 'Cost', spending)] : []),
    overlapPlot(result),
  ];
}

function gainSentence({ gain }: BudgetCurves, metric: string): string {
  const size = `${measureText({ ...gain, value: Math.abs(gain.value) })} in mean ${metric}`;
  if (!(Math.abs(gain.value) > INTERVAL_WIDTH * gain.standardError))
    return `Choosing case by case is not clearly better than one static order for all: it adds ${measureText(gain)} in mean ${metric}.`;
  return gain.value > 0
    ? `Choosing case by case beats one static order for all by ${size}.`
    : `One static order for all beats the policy by ${size}, so prefer it.`;
}

function overlapPlot(result: AcquisitionResult): Plot {
  const { overlap, byFeatures, features, opening } = result;
  const { budgets } = byFeatures;
  const nouns = nounsOf(result);
  // Past the opening, and well before every order holds every feature.
  const at = Math.min(
    budgets.length - 1,
    Math.max(opening.length, Math.min(4, Math.floor(features.length / 2) - 1)),
  );
  const [policy, fixed] = [overlap.policy, overlap.static].map((shares) => percent(shares[at].value));
  return {
    name: 'acquire-overlap',
    title: `Overlap with the teacher's best ${nouns.features}`,
    finding: `Of ${result.pieceSide ? 'an image' : 'a row'}'s ${budgets[at]} best ${nouns.features}, the policy's first ${budgets[at]} hold ${policy}, the static order's ${fixed}, and chance would give ${percent(overlap.chance[at])}.`,
    axes: [nouns.Features, 'Share'],
    entries: budgets,
    series: [
      seriesOf('Policy', overlap.policy),
      seriesOf('Static', overlap.static),
      { name: 'Chance', values: overlap.chance },
    ],
    isShare: true,
  };
}

export function stoppingTable({ stopping, classes, costs, pieceSide }: AcquisitionResult): {
  title: string;
  header: string[];
  rows: string[][];
} {
  const amount = (measure: Measure): string =>
    measureText(measure, numberFormat(Math.max(10, measure.value)));
  return {
    title: classes ? 'Stopping at a confidence' : 'Stopping when a share of the variance is gone',
    header: [
      'Stop at',
      'Reached',
      nounsOf({ pieceSide }).Features,
      ...(costs ? ['Cost'] : []),
      classes ? 'Accuracy' : 'R²',
    ],
    rows: stopping.map(({ confidence, reached, features, cost, score }) => [
      confidence === null ? 'never' : percent(confidence),
      confidence === null ? '' : alignedPercent(reached.value),
      amount(features),
      ...(costs ? [amount(cost)] : []),
      measureText(score),
    ]),
  };
}

/** The last stage is trained on the losses of both networks, but judged by the predictor's alone. */
export function lossPlots({ trainings }: AcquisitionResult): Plot[] {
  const names = ['Training rows, both networks', 'Held-out rows, predictor alone'];
  return trainings.map(trainingPlot).map((plot, at) => ({
    ...plot,
    series: plot.series.map((series, index) =>
      at === trainings.length - 1 ? { ...series, name: names[index] } : series,
    ),
  }));
}
