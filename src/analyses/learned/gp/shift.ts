import { covarianceOf } from '../../../estimators/gp/embedding';
import { deviationsOf } from '../../../estimators/gp/stochastic';
import { basisAt, varianceAt } from '../../../learn/gp/process';
import { pointsOf } from '../../../learn/gp/space';
import { quantile, sortPresent } from '../../../math/quantiles';
import { mean, range } from '../../../math/vectors';
import type { Rows } from '../../../models/rows';
import { columnOf } from '../../../learn/columns';
import type { ShiftCheck } from '../../../protocol/results/gp';
import type { Inquiry } from '../../explain/inquiry';
import { featureText, shortCell } from '../../setup/feature-values';
import type { Job } from '../../job';
import type { Setup } from '../../setup/setup';
import type { Believer } from './believer';
import { widen } from './explain';
import type { Fitted } from './fit';
import { embedGame } from './game';

const EXPLAINED_ROWS = 10;
const MOST_FITTED_ROWS = 2000;
const FEWEST_ROWS = 5;
const STRETCHES = [1, 2, 3];

/** Refits the process, with its kernel as it is, to one side of a feature. Undefined if a side has too few rows. */
export async function checkShift(
  inquiry: Inquiry,
  believer: Believer,
  player: number,
  job: Job,
): Promise<ShiftCheck | undefined> {
  const { setup } = inquiry.question;
  const { fitted } = believer;
  const { picks } = fitted.targets;
  const real = range(picks.length).filter((at) => picks[at] >= 0);
  const realPicks = real.map((at) => picks[at]);
  const { side, holds } = splitBy(setup, player, realPicks);
  const inside = real.filter((at) => holds(picks[at]));
  const outside = realPicks.filter((row) => !holds(row));
  if (Math.min(inside.length, outside.length) < FEWEST_ROWS) return undefined;

  const known = inside.slice(0, MOST_FITTED_ROWS);
  const posterior = await fitted.learner.learn(known, job.checkpoint);
  const { embedding } = await embedGame(inquiry, fitted, inquiry.options.pinned ?? true, job);
  const measure = async (name: string, rows: Rows): Promise<ShiftCheck['groups'][number]> => {
    const points = pointsOf(fitted.space, rows);
    const errors: number[][] = [];
    for (const point of points) {
      const row = await embedding.embed(point, job.checkpoint);
      errors.push(deviationsOf(await covarianceOf(embedding, posterior, [row, row], job.checkpoint)));
    }
    const means = errors[0].map((_, at) => mean(errors.map((row) => row[at])));
    return {
      name,
      rows: rows.count,
      predictionError: mean(
        points.map((point) => Math.sqrt(varianceAt(posterior, basisAt(posterior.basis, point)))),
      ),
      attributionErrors: widen(inquiry, believer, means),
    };
  };

  const groups = [
    await measure('Fitted rows', setup.data.rows(known.slice(0, EXPLAINED_ROWS).map((at) => picks[at]))),
  ];
  const others = setup.data.rows(outside.slice(0, EXPLAINED_ROWS));
  const medians = mediansOf(fitted);
  for (const stretch of medians.size > 0 ? STRETCHES : [1]) {
    const cells = others.cells.map((cell, at) => {
      const median = medians.get(at % others.width);
      return median === undefined ? cell : median + stretch * (cell - median);
    });
    groups.push(await measure(stretch === 1 ? 'Other rows' : `Stretched ×${stretch}`, { ...others, cells }));
  }
  return { feature: setup.players[player].name, side, fittedRows: known.length, groups };
}

/** Of the columns that the process takes for numbers. */
function mediansOf({ space, targets: { rows } }: Fitted): Map<number, number> {
  const numbers = space.axes.filter(({ isCategory }) => !isCategory);
  return new Map(numbers.map(({ column }) => [column, quantile(sortPresent(columnOf(rows, column)), 0.5)]));
}

/** A number at its median, and anything else at its commonest value. */
function splitBy(
  setup: Setup,
  player: number,
  picks: number[],
): { side: string; holds: (row: number) => boolean } {
  const feature = setup.players[player];
  const column = setup.data.columns[feature.slots[0]];
  if (feature.kind !== 'one-hot' && column.kind === 'number') {
    const { values } = column;
    const sorted = picks.filter((row) => !Number.isNaN(values[row])).sort((a, b) => values[a] - values[b]);
    const middle = sorted[sorted.length >> 1];
    if (middle !== undefined && values[middle] < values[sorted[sorted.length - 1]]) {
      const which = feature.kind === 'group' ? `has ${column.name}` : 'is';
      return {
        side: `${which} at most ${shortCell(column, middle)}`,
        holds: (row) => values[row] <= values[middle],
      };
    }
  }
  const counts = new Map<string, number>();
  for (const text of picks.map((row) => featureText(setup, feature, row)))
    counts.set(text, (counts.get(text) ?? 0) + 1);
  const [[commonest]] = [...counts].sort((a, b) => b[1] - a[1]);
  return { side: `is ${commonest}`, holds: (row) => featureText(setup, feature, row) === commonest };
}
