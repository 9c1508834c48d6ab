import { difference } from '../../../math/metrics';
import { mean } from '../../../math/vectors';
import type { Measured } from '../../../protocol/results/importance';
import type { Plot } from '../../../protocol/results/plot';
import { type RefitMethod, WARM_START_DEFAULTS } from '../../../protocol/options/warm-start';
import { listOf } from '../../../protocol/words';
import type { RowLimit } from '../examples';
import type { Assignment } from '../method';
import { estimatesOf, replaceable, worseningOf } from '../wording';
import { type Removal, Starter } from './starter';
import { INTERVALS_FACT, needFindings, prepareTrial, risesOf, type Trial } from './trial';

/** Rows times features times columns, for some ten seconds of boosting. A kernel's rounds cost more. */
export const REFIT_WORK: Record<RefitMethod, number> = {
  boosting: 14e6,
  kernel: 1e6,
  'stopping-time': 0.5e6,
  'single-step': 14e6,
  network: 0.8e6,
};

export async function measureWarmStart(assignment: Assignment): Promise<Measured> {
  const { refit = WARM_START_DEFAULTS.refit } = assignment.study.options;
  const limit: RowLimit = ({ playerCount, slotCount, width }) =>
    Math.max(2000, Math.min(100_000, REFIT_WORK[refit] / playerCount / slotCount / Math.max(1, width - 1)));
  const trial = await prepareTrial(assignment, limit);
  const { players } = trial.examples;
  const starter = await Starter.start(trial, assignment);
  const removals: Removal[] = [];
  for (const { slots } of players) {
    assignment.job.progress(removals.length + 1, players.length + 1);
    removals.push(await starter.remove(slots));
    assignment.offer(() => summarise(trial, starter, removals, refit));
  }
  return summarise(trial, starter, removals, refit);
}

/** Of the features that have been removed so far. */
function summarise(trial: Trial, starter: Starter, removals: Removal[], refit: RefitMethod): Measured {
  const { examples, tested } = trial;
  const { players, model } = examples;
  const features = removals.map((_, player) => players[player].name);
  const { control } = starter;
  const rises = risesOf(
    removals.map(({ refitted }) => refitted),
    control.refitted,
  );
  const { values, standardErrors, pairedStandardErrors } = rises;
  const dropout = estimatesOf(removals.map((removal) => difference(removal.dropout, control.dropout)));
  const paired = { values, standardErrors: pairedStandardErrors };
  const leanedOn = model ? replaceable(dropout, paired).map((at) => features[at]) : [];
  const unit = worseningOf(examples);
  const meanOver = (read: (refit: Removal['refits'][number]) => number | undefined): number[] =>
    removals.map(({ refits }) => mean(refits.map((one) => read(one) ?? 0)));
  const theory = refit === 'stopping-time' && {
    stoppingTimes: meanOver((one) => one.theory?.stoppingTime),
    squaredBiases: meanOver((one) => one.theory?.squaredBias),
    variances: meanOver((one) => one.theory?.variance),
  };
  return {
    method: 'warm-start',
    title: refit === 'network' ? 'Network warm start' : 'Warm start',
    unit,
    values,
    standardErrors,
    features,
    beside: model ? [{ method: 'dropout', title: 'Dropout', unit, ...dropout }] : [],
    findings: [
      ...needFindings(features, rises),
      ...(leanedOn.length > 0
        ? [
            `The model leans on ${listOf(leanedOn, 8)}, but refitting on the other features wins back most of the loss.`,
          ]
        : []),
      ...starter.findings(),
    ],
    facts: { ...starter.facts(), Intervals: INTERVALS_FACT },
    plots: theory ? theoryPlots(features, theory) : [],
    warnings: starter.warnings(),
    converged: starter.converged && removals.length === players.length,
    rowsUsed: tested.length,
    modelRows: model?.sent ?? 0,
    details: {
      pairedStandardErrors,
      [refit === 'single-step' ? 'steps' : 'rounds']: meanOver(({ rounds }) => rounds),
      controlGain: control.dropout.value - control.refitted.value,
      ...theory,
    },
  };
}

function theoryPlots(
  features: string[],
  theory: Record<'stoppingTimes' | 'squaredBiases' | 'variances', number[]>,
): Plot[] {
  return [
    {
      name: 'stopping-time',
      title: 'Stopping time',
      finding:
        'The rule is cautious, so these importances lie towards dropout. It needs the true target and the noise, for which a run stopped by patience stands in.',
      axes: ['Removed feature', 'rounds'],
      entries: features,
      series: [{ name: 'Stopping time', values: theory.stoppingTimes }],
    },
    {
      name: 'refit-error',
      title: 'Error of each refit',
      finding:
        'Stopping sooner leaves more bias, and stopping later more variance. Both are estimated from that first run.',
      axes: ['Removed feature', 'squared error of the prediction, or of its logit'],
      entries: features,
      series: [
        { name: 'Squared bias', values: theory.squaredBiases },
        { name: 'Variance', values: theory.variances },
      ],
    },
  ];
}
