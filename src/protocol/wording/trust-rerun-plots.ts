import { byMagnitude } from './describe';
import type { Plot } from '../results/plot';
import type { Reruns, TrustView } from '../results/trust';
import { countOf, percent } from '../words';

export const SHOWN = { bars: 8, lines: 5 };
export const leaders = ({ explanation }: TrustView, count: number): number[] =>
  byMagnitude(explanation.values).slice(0, count);

export function rerunPlots(view: TrustView, unit: string): Plot[] {
  const { seeds, backgrounds, features, top, exact } = view;
  if (!seeds) return [];
  const shown = leaders(view, SHOWN.bars);
  const entries = shown.map((feature) => features[feature]);
  const causes = [
    { name: 'Other seeds', ...seeds },
    ...(backgrounds ? [{ name: 'Other backgrounds', ...backgrounds }] : []),
  ];
  const [sampling, background] = causes.map(
    ({ noise }) => Math.hypot(...noise) / (Math.hypot(...view.explanation.values) || 1),
  );
  const made = [
    exact
      ? 'The values are exact, so no seed moves them.'
      : `The values were estimated again with ${countOf(seeds.runs.length, 'other seed')} on the same background.`,
    backgrounds &&
      `The row was also explained against ${backgrounds.runs.length} ${backgrounds.kind === 'samples' ? 'other samples of the data' : 'random halves of the background'}.`,
  ];
  // Exact values are the same for every seed, which takes no figure to say.
  const varied = exact && backgrounds ? causes.slice(1) : causes;
  const scores = varied.map(
    ({ name, sensitivity: { jaccardDistance, squaredError } }) =>
      ` Over ${name.toLowerCase()}, the squared error is ${percent(squaredError)} and the Jaccard distance ${jaccardDistance.toFixed(2)}.`,
  );
  const overCauses = (figureOf: (reruns: Reruns) => number | null): string =>
    varied
      .map((cause) => `${figureOf(cause)?.toFixed(2) ?? 'undefined'} over ${cause.name.toLowerCase()}`)
      .join(' and ');
  return [
    {
      name: 'ranks',
      title: 'Rank stability',
      finding: `${made.filter(Boolean).join(' ')} The rank correlation is ${overCauses(({ sensitivity }) => sensitivity.rankCorrelation)}.`,
      axes: ['feature', 'ranks taken'],
      entries,
      series: causes.map(({ name, ranks }) => ({
        name,
        starts: shown.map((feature) => ranks[feature][0]),
        values: shown.map((feature) => ranks[feature][1]),
      })),
    },
    {
      name: 'jaccard',
      title: 'Overlap of the top features',
      finding:
        `The overlap of two runs' top ${top} is ${overCauses(({ jaccard }) => jaccard[top - 1])}. At 1 it is always the same set.` +
        (top > 1
          ? ` Averaged from the top 1 to ${top}, it is ${varied.map(({ averagedJaccard }) => averagedJaccard?.toFixed(2) ?? 'undefined').join(' and ')}.`
          : ''),
      axes: ['top features', 'Jaccard index'],
      entries: seeds.jaccard.map((_, rank) => rank + 1),
      series: causes.map(({ name, jaccard }) => ({ name, values: jaccard })),
      isShare: true,
    },
    {
      name: 'noise',
      title: 'Where the noise comes from',
      finding:
        (exact ? 'There is no sampling noise.' : `Sampling noise is ${percent(sampling)} of the values.`) +
        (backgrounds
          ? ` The choice of background rows moves the values by ${percent(background)}, which no interval elsewhere includes.`
          : '') +
        scores.join(''),
      axes: ['feature', `standard deviation (${unit})`],
      entries,
      series: causes.map(({ noise }, at) => ({
        name: ['Sampling', 'Background'][at],
        values: shown.map((feature) => noise[feature]),
      })),
    },
  ];
}

export function convergencePlot({ convergence, exact }: TrustView): Plot | undefined {
  const last = convergence?.at(-1);
  if (!convergence || !last) return undefined;
  const reached = `with ${countOf(last.modelRows, 'model row')}`;
  return {
    name: 'convergence',
    title: 'Convergence against budget',
    finding: exact
      ? `The values are exact. Estimating them ${reached} would have missed by ${percent(last.distance)}.`
      : `The error is ${percent(last.reportedError)} ${reached}. Four times the budget about halves it.`,
    axes: ['model rows', '% of the values'],
    entries: convergence.map(({ modelRows }) => modelRows),
    series: [
      { name: 'Standard error', values: convergence.map(({ reportedError }) => 100 * reportedError) },
      {
        name: `Distance from the ${exact ? 'exact' : 'reported'} values`,
        values: convergence.map(({ distance }) => 100 * distance),
      },
    ],
    isLogarithmic: true,
  };
}
