import { byMagnitude, INTERVAL_WIDTH } from './describe';
import type { FastShapSweeps, Reseeding, SurrogateChecks } from '../results/fastshap';
import { brief, outlierPlots, withInterval } from './fastshap-plots';
import { seriesOf } from '../results/measure';
import type { Plot } from '../results/plot';
import { countOf } from '../words';

export function sweepPlots({ kernel, seeds, trainingCoalitions, surrogate }: FastShapSweeps): Plot[] {
  return [
    ...(kernel ? [kernelPlot(kernel)] : []),
    ...(seeds ? [seedPlot(seeds, 'FastSHAP', 'EM2')] : []),
    ...(trainingCoalitions ? trainingPlots(trainingCoalitions) : []),
    ...(surrogate ? surrogatePlots(surrogate) : []),
  ];
}

function kernelPlot({
  rows,
  coalitions,
  paired,
  unpaired,
  fastshap,
}: NonNullable<FastShapSweeps['kernel']>): Plot {
  const first = paired.findIndex((measure) => measure && measure.value <= fastshap.value);
  const verdict =
    first < 0
      ? `FastSHAP beats paired Kernel SHAP even at ${coalitions.at(-1)} coalitions`
      : `Paired Kernel SHAP is as good as FastSHAP from ${coalitions[first]} coalitions`;
  return {
    name: 'kernel-sweep',
    title: 'Kernel SHAP by its budget',
    finding: `${verdict}, on ${countOf(rows, 'held-out row')}.`,
    axes: ['Coalitions', 'EM2'],
    entries: coalitions,
    isLogarithmic: true,
    series: [
      { name: 'FastSHAP', values: coalitions.map(() => fastshap.value) },
      seriesOf('Paired', paired),
      seriesOf('Unpaired', unpaired),
    ],
  };
}

function trainingPlots(points: NonNullable<FastShapSweeps['trainingCoalitions']>): Plot[] {
  const bestBy = (valueOf: (point: (typeof points)[number]) => number): (typeof points)[number] =>
    points.reduce((best, point) => (valueOf(point) < valueOf(best) ? point : best));
  const least = bestBy(({ em2 }) => em2.value).em2;
  const enough = points.find(({ em2 }) => em2.value <= least.value + least.standardError)!;
  const shared = { entries: points.map(({ coalitions }) => coalitions), isLogarithmic: true };
  const across = 'Coalitions for each training row';
  return [
    {
      ...shared,
      name: 'training-sweep',
      title: 'FastSHAP by its budget',
      finding: `With ${countOf(enough.coalitions, 'coalition')} for each training row, the error is within a standard error of the least.`,
      axes: [across, 'EM2'],
      series: [
        seriesOf(
          'FastSHAP',
          points.map(({ em2 }) => em2),
        ),
      ],
    },
    {
      ...shared,
      name: 'training-sweep-loss',
      title: 'Held-out loss by budget',
      finding: `This loss needs no true values, and is least at ${countOf(bestBy(({ heldOutLoss }) => heldOutLoss).coalitions, 'coalition')}.`,
      axes: [across, 'Held-out loss'],
      series: [{ name: 'FastSHAP', values: points.map(({ heldOutLoss }) => heldOutLoss) }],
    },
  ];
}

function seedPlot({ errors, spread }: Reseeding, subject: string, metric: string): Plot {
  const totals = errors[0].map((_, row) => errors.reduce((total, own) => total + own[row], 0));
  const order = byMagnitude(totals).reverse();
  const typical = totals.reduce((total, own) => total + own, 0) / errors.flat().length;
  const verdict =
    spread < typical / 2
      ? 'most of the error is the same whatever the seed'
      : 'much of the error comes from the seed';
  return {
    name: `${subject.toLowerCase()}-seeds`,
    title: `${subject} from other seeds`,
    finding: `${errors.length} trainings lie ${brief(spread)} from their mean and ${brief(typical)} from the truth, so ${verdict}.`,
    axes: ['Held-out rows, by error', metric],
    entries: order.map((_, rank) => rank + 1),
    series: errors.map((own, attempt) => ({
      name: `Training ${attempt + 1}`,
      values: order.map((row) => own[row]),
    })),
  };
}

const FULL_GAP = 'Gap to the model';

export function surrogatePlots({
  rows,
  em3,
  gapToMarginal,
  marginal,
  advantage,
  outliers,
  seeds,
}: SurrogateChecks): Plot[] {
  const shared = { entries: marginal.map(({ backgroundRows }) => backgroundRows), isLogarithmic: true };
  const most = marginal[marginal.length - 1];
  const verdict =
    Math.abs(advantage.value) <= INTERVAL_WIDTH * advantage.standardError
      ? 'Neither game is clearly closer to the conditional one'
      : `The ${advantage.value > 0 ? 'surrogate' : 'marginal game'} is closer to the conditional game`;
  return [
    {
      ...shared,
      name: 'surrogate-em3',
      title: 'Surrogate against marginal game',
      finding: `${verdict}. The squared gap between a worth and the prediction (EM3) is ${brief(em3.value)} for the surrogate and ${brief(most.em3.value)} for the marginal game, on ${countOf(rows, 'held-out row')}.`,
      axes: ['Background rows', 'EM3'],
      series: [
        { name: 'Surrogate', values: marginal.map(() => em3.value) },
        seriesOf(
          'Marginal',
          marginal.map((point) => point.em3),
        ),
      ],
    },
    {
      ...shared,
      name: 'surrogate-em1',
      title: 'Worths by background size',
      finding: `How far worths are (EM1) from those of the marginal game with ${countOf(most.backgroundRows, 'background row')}. The surrogate, which answers another question, is ${withInterval(gapToMarginal)} away.`,
      axes: ['Background rows', 'EM1'],
      series: [
        { name: 'Surrogate', values: marginal.map(() => gapToMarginal.value) },
        seriesOf(
          'Marginal',
          marginal.map((point) => point.em1),
        ),
      ],
    },
    ...outlierPlots(outliers, 'Surrogate', FULL_GAP),
    ...(seeds ? [seedPlot(seeds, 'Surrogate', FULL_GAP)] : []),
  ];
}
