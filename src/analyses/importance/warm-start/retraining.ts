import type { Refit } from '../../../estimators/warm-start/refitter';
import { Retrainer } from '../../../estimators/warm-start/retrain';
import { difference, type Score, standardErrorOf } from '../../../math/metrics';
import { pickRows } from '../../../models/rows';
import { INTERVAL_WIDTH } from '../../../protocol/wording/describe';
import type { Measured } from '../../../protocol/results/importance';
import { DEFAULTS } from '../../../protocol/options/options';
import { WARM_START_DEFAULTS } from '../../../protocol/options/warm-start';
import { lossOn, type RowLimit } from '../examples';
import type { Assignment } from '../method';
import { describeSplits } from '../splits';
import { metricText, worseningOf } from '../wording';
import { estimatorOf, ownRetrainer } from './own-retrainer';
import { INTERVALS_FACT, needFindings, prepareTrial, risesOf } from './trial';

const rowLimit: RowLimit = ({ playerCount, slotCount, width }) =>
  Math.max(2000, Math.min(50_000, 7e6 / playerCount / slotCount / Math.max(1, width - 1)));

/** An ONNX file does not say how it was trained, so boosted trees stand in for it. A scikit-learn estimator does. */
export async function measureRetraining(assignment: Assignment): Promise<Measured> {
  const { study, job } = assignment;
  const { seed = DEFAULTS.seed, patience = WARM_START_DEFAULTS.patience } = study.options;
  const { examples, splits, tested, lossOf } = await prepareTrial(assignment, rowLimit);
  const { players, model, rows, width } = examples;
  const categorical = examples.kinds.map((kind) => kind === 'category');
  const plan = { patience, seed, checkpoint: job.checkpoint };
  const estimator = study.options.learner === 'model' ? await estimatorOf(assignment) : undefined;
  const retrainers = splits.map((split) =>
    estimator
      ? ownRetrainer(estimator, examples, split, plan)
      : new Retrainer(examples, split, categorical, plan),
  );
  const losses: Score[] = [];
  let converged = true;
  for (const removed of [[], ...players.map(({ slots }) => slots)]) {
    const refits: Refit[] = [];
    for (const retrainer of retrainers) refits.push(await retrainer.refit(removed));
    converged &&= refits.every((refit) => refit.converged);
    job.progress(losses.push(lossOf(refits)), players.length + 1);
  }

  const [full, ...reduced] = losses;
  const features = players.map(({ name }) => name);
  const rises = risesOf(reduced, full);
  const { values, standardErrors, pairedStandardErrors } = rises;
  const warnings = [...examples.warnings];
  let fit = metricText(examples, full);
  if (model) {
    const predictions = pickRows({ count: rows.count, width, cells: await model.ordinary() }, tested).cells;
    const own = lossOn(examples, tested, predictions);
    const gap = difference(full, own);
    fit += `, where ${model.name} has ${metricText(examples, own)}`;
    if (gap.value > Math.max(INTERVAL_WIDTH * standardErrorOf(gap), Math.abs(own.value) / 10))
      warnings.push(
        `The ${estimator ? 'refit' : 'stand-in'} predicts worse than ${model.name}, and may need other features. Try the method warm-start.`,
      );
  }
  if (!converged) warnings.push('Some fits were still improving at their last round.');
  return {
    method: 'retraining',
    title: 'Retraining',
    unit: worseningOf(examples),
    values,
    standardErrors,
    features,
    beside: [],
    findings: needFindings(features, rises),
    facts: {
      ...(estimator
        ? {
            Learner: `The model's own ${estimator.title}, fitted afresh with each feature held constant. With all, it has ${fit} on the test rows.`,
          }
        : {
            'Stand-in': `Boosted trees, fitted afresh without each feature. With all, they have ${fit} on the test rows.`,
          }),
      Rows: `${examples.origin}: ${describeSplits(splits, examples)}`,
      Intervals: INTERVALS_FACT,
    },
    plots: [],
    warnings,
    converged,
    rowsUsed: tested.length,
    modelRows: model?.sent ?? 0,
    details: { pairedStandardErrors },
  };
}
