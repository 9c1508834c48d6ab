import { eliminate, type Elimination, MOST_SINGLY } from '../../../estimators/forest/eliminate';
import { standardErrorOf } from '../../../math/metrics';
import { indexOfLargest } from '../../../math/vectors';
import { INTERVAL_WIDTH } from '../../../protocol/wording/describe';
import { FOREST_DEFAULTS } from '../../../protocol/options/forest';
import type { Measured } from '../../../protocol/results/importance';
import { DEFAULTS } from '../../../protocol/options/options';
import type { Plot } from '../../../protocol/results/plot';
import { countOf, listOf } from '../../../protocol/words';
import type { RowLimit } from '../examples';
import type { Assignment } from '../method';
import { estimatesOf } from '../wording';
import { fitText, fitWarnings, VARIANCE_SHARE } from './out-of-bag';
import { readSubject } from './table';

const FOLDS = 10;

/** A forest is grown for each feature in each fold. */
const rowLimit: RowLimit = ({ playerCount }) => Math.max(1000, Math.min(10_000, 300_000 / playerCount ** 2));

export async function measureElimination(assignment: Assignment): Promise<Measured> {
  const { study, job } = assignment;
  const { seed = DEFAULTS.seed, trees = FOREST_DEFAULTS.leastTrees } = study.options;
  const subject = await readSubject(assignment, rowLimit);
  const { features, table } = subject;
  const advance = (done: number, total: number): Promise<void> => {
    job.progress(done, total);
    return job.checkpoint();
  };
  const { order, scores, curve } = await eliminate(table, {
    treeCount: trees,
    foldCount: FOLDS,
    seed,
    advance,
  });
  const best = curve[indexOfLargest(curve.map(({ error }) => -error.value))];
  const enough =
    curve.findLast(({ error }) => error.value <= best.error.value + standardErrorOf(best.error)) ?? best;
  const ranking = order.toReversed().map((player) => features[player]);
  const kept = ranking.slice(0, enough.size);
  const pace =
    features.length > MOST_SINGLY
      ? `a fifth at a time down to ${MOST_SINGLY} and then singly`
      : 'one at a time';
  return {
    method: 'elimination',
    title: 'Sobol-MDA when dropped',
    unit: VARIANCE_SHARE,
    ...estimatesOf(scores),
    features,
    beside: [],
    findings: [
      kept.length === features.length
        ? 'No feature can go without raising the error by more than its standard error.'
        : `Keeping ${listOf(kept)} is enough: R² is then ${fitText(enough.error)}, against ${fitText(curve[0].error)} with all ${features.length} features.`,
    ],
    facts: {
      Method: `Features are dropped ${pace}, lowest Sobol-MDA first. Each value is measured among the features that were left.`,
      Order: `From the last left to the first dropped: ${listOf(ranking)}.`,
      'Stand-in': `Forests of ${countOf(trees, 'tree')}, fitted to ${subject.name}. With all features, R² is ${fitText(curve[0].error)}.`,
      Rows: `${subject.origin}. For the curve, the whole elimination is repeated in each of ${FOLDS} folds.`,
    },
    plots: [curvePlot(curve, best.size, enough.size)],
    warnings: [...subject.warnings, ...fitWarnings(subject, best.error)],
    converged: true,
    rowsUsed: table.rows.count,
    modelRows: subject.modelRows,
    details: { trees, rSquared: 1 - curve[0].error.value, ranking, kept },
  };
}

function curvePlot(curve: Elimination['curve'], best: number, enough: number): Plot {
  const rising = curve.toReversed();
  const near = enough < best ? `, and within one standard error of that with ${enough}` : '';
  return {
    name: 'elimination',
    title: 'Error as features are dropped',
    finding: `The error is least with ${countOf(best, 'feature')}${near}.`,
    axes: ['Features kept', 'share of the variance unexplained'],
    entries: rising.map(({ size }) => size),
    series: [
      {
        name: 'Cross-validated error',
        values: rising.map(({ error }) => error.value),
        reaches: rising.map(({ error }) => INTERVAL_WIDTH * standardErrorOf(error)),
      },
    ],
  };
}
