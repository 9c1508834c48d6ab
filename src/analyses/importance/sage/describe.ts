import type { SageRun } from '../../../estimators/sage/ledger';
import { isLimitedByRows, isWithin, spreadOf } from '../../../estimators/sage/sage';
import { standardErrorOf } from '../../../math/metrics';
import { largestMagnitude, range } from '../../../math/vectors';
import { INTERVAL_WIDTH, numberFormat } from '../../../protocol/wording/describe';
import type { Measured } from '../../../protocol/results/importance';
import type { Plot } from '../../../protocol/results/plot';
import { countOf } from '../../../protocol/words';
import type { SageGame } from './game';

const TRACED = { features: 4, points: 6 };

/** A result counts as converged within `tolerance`. */
export function describeSage(sage: SageGame, run: SageRun, tolerance: number): Measured {
  const { game, choice, labelled, inquiry, samplers } = sage;
  const { estimates, orders } = run;
  const { values, standardErrors, samplingErrors } = estimates;
  const features = labelled.setup.players.map(({ name }) => name);
  const rowsUsed =
    run.partsVisited === game.parts.length
      ? labelled.rows.length
      : game.parts.slice(0, run.partsVisited).reduce((count, { rows }) => count + rows.length, 0);
  const converged = isWithin(estimates, tolerance) || isLimitedByRows(estimates);
  const { value: score } = labelled.score(labelled.predictions);
  const scoreWithout = score + (labelled.isLoss ? game.total.value : -game.total.value);
  const format = numberFormat(Math.max(Math.abs(score), Math.abs(scoreWithout)));
  const [name, ...remarks] = labelled.unit.split(', ');
  const drawn = `${countOf(orders, 'order')} on ${rowsUsed < labelled.rows.length ? `${rowsUsed.toLocaleString('en-US')} of ` : ''}${countOf(labelled.rows.length, 'labelled row')}`;
  return {
    method: 'sage',
    title: choice.asymmetric ? 'Asymmetric SAGE' : 'SAGE',
    unit: [`${labelled.isLoss ? 'fall' : 'rise'} in ${name}`, ...remarks].join(', '),
    features,
    values,
    standardErrors,
    beside: [],
    findings: [
      `The ${name} is ${format(scoreWithout)} with no feature and ${format(score)} with all. The values share out the difference.`,
    ],
    facts: {
      Game: `${choice.title}. ${choice.meaning}`,
      Background: describeBackground(sage),
      Sampling: `${drawn}, seed ${inquiry.question.seed}.`,
      Intervals: `They cover the choice of rows, orders and draws, for this model and this ${samplers.length > 0 ? 'fit of the sampler' : 'background'}.`,
    },
    plots: tracePlots(run, features, labelled.unit),
    warnings: [
      ...new Set([...sage.warnings, ...samplers.slice(0, 1).flatMap(({ notes }) => notes)]),
      ...(converged
        ? []
        : ['The budget ran out before the values converged. Raise it to narrow the intervals.']),
    ],
    converged,
    rowsUsed,
    modelRows: run.modelRows + labelled.rows.length + 2 * inquiry.question.background.count,
    details: {
      game: choice.game,
      asymmetric: choice.asymmetric,
      sampler: samplers.at(0)?.name,
      metric: labelled.metric,
      score,
      total: game.total.value,
      totalStandardError: standardErrorOf(game.total),
      orders,
      samplingErrors,
    },
  };
}

function describeBackground({ inquiry, samplers }: SageGame): string {
  const { file, rows, sampled } = inquiry.question.backgroundOrigin;
  const source = `${sampled ? 'A sample of' : 'All'} ${countOf(rows, 'row')} of ${file}.`;
  if (samplers.length === 0) return source;
  const [{ name, comparison }] = samplers;
  const fit = samplers.length > 1 ? 'each half, so that no row is filled in from itself' : 'them';
  return `${source} The ${name} sampler${comparison ? ', chosen by held-out error,' : ''} was fitted to ${fit}.`;
}

function tracePlots({ trace, estimates }: SageRun, features: string[], unit: string): Plot[] {
  if (trace.length < 2) return [];
  const { values, samplingErrors } = estimates;
  const points = trace.slice(-TRACED.points);
  const leaders = range(features.length).sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]));
  const share = largestMagnitude(samplingErrors) / (spreadOf(values) || 1);
  return [
    {
      name: 'convergence',
      title: 'Convergence of the largest values',
      finding: `The largest sampling error is ${(100 * share).toFixed(1)}% of the values' range.`,
      axes: ['Orders', unit],
      entries: points.map(({ orders }) => orders),
      series: leaders.slice(0, TRACED.features).map((player) => ({
        name: features[player],
        values: points.map((point) => point.estimates.values[player]),
        reaches: points.map((point) => INTERVAL_WIDTH * point.estimates.standardErrors[player]),
      })),
      isLogarithmic: true,
    },
  ];
}
