import type { SageRun, Skipped } from '../../../estimators/sage/ledger';
import type { Estimates } from '../../../estimators/sage/tally';
import { quantile, sortPresent } from '../../../math/quantiles';
import { largestMagnitude, mean, range, sum } from '../../../math/vectors';
import { INTERVAL_WIDTH, numberFormat } from '../../../protocol/wording/describe';
import type { Measured, Scores } from '../../../protocol/results/importance';
import type { Plot } from '../../../protocol/results/plot';
import { countOf, listOf } from '../../../protocol/words';
import { type Audit, auditOf } from './audit';
import { describeSage } from './describe';
import type { SageGame } from './game';
import type { Independences } from './independence';

/** d-SAGE itself; full SAGE after its audit failed; or full SAGE as asked for, with d-SAGE beside it. */
export type Role = 'skipping' | 'fallback' | 'comparison';

export interface Account {
  role: Role;
  independences: Independences;
  alpha: number;
  tolerance: number;
}

export function describeSkipping(sage: SageGame, run: SageRun, account: Account): Measured {
  const { role, independences, alpha, tolerance } = account;
  const skipped = run.skipped!;
  const { shares, audited, lost, restored, gap } = skipped;
  const isFull = role !== 'skipping';
  const trace = run.trace.map((point) => ({
    ...point,
    estimates: isFull ? point.restored : point.estimates,
  }));
  const plain = describeSage(
    sage,
    { ...run, trace, estimates: isFull ? restored : run.estimates },
    tolerance,
  );
  const { features, unit } = plain;
  const scoresOf = (method: string, title: string, { values, standardErrors }: Estimates): Scores => ({
    method,
    title,
    unit,
    values,
    standardErrors,
  });
  const full = scoresOf('sage', plain.title, restored);
  const zeroed = scoresOf('d-sage', plain.title.replace('SAGE', 'd-SAGE'), run.estimates);

  const audit = auditOf(run, alpha);
  const auditedSteps = sum(audited.map(({ length }) => length));
  const alwaysSkipped = features.filter((_, player) => shares[player] === 1);
  const format = numberFormat(largestMagnitude(plain.values));
  const percent = `${(100 * mean(shares)).toFixed(1)}% of the steps`;
  const gapText = `${format(gap.values[0], true)} ± ${format(INTERVAL_WIDTH * gap.standardErrors[0])}`;
  const findings = [
    ...(isFull
      ? plain.findings
      : plain.findings.map((finding) => finding.replace(/\.$/, ', but for a gap.'))),
    `d-SAGE ${isFull ? 'would skip' : 'skipped'} ${percent}. The gap between the sum of its values and that difference is ${gapText}.`,
    ...(role === 'fallback' && audit.passed ? [] : verdicts(audit, skipped, features, auditedSteps)),
    ...(alwaysSkipped.length > 0
      ? [`Skipped in every order, and so of no use in predicting the target: ${listOf(alwaysSkipped)}.`]
      : []),
  ];
  return {
    ...plain,
    ...(isFull ? full : zeroed),
    beside: isFull ? [zeroed] : auditedSteps > 0 ? [full] : [],
    findings,
    facts: {
      ...plain.facts,
      Skipping: `d-SAGE counts a step as zero where ${independences.rule} That is right only for a model close to the best possible.`,
      ...(auditedSteps > 0 && {
        Comparison: `SAGE is d-SAGE with the skipped steps put back, as estimated from ${countOf(auditedSteps, 'step')} evaluated in the same run.`,
      }),
    },
    plots: [...(auditedSteps > 0 ? [auditPlot(skipped, features, sage.labelled.unit)] : []), ...plain.plots],
    warnings: [...plain.warnings, ...independences.warnings, ...failure(role, audit)],
    details: {
      ...plain.details,
      independence: independences.source,
      skippedShare: mean(shares),
      skippedShares: shares,
      alwaysSkipped,
      efficiencyGap: gap.values[0],
      efficiencyGapStandardError: gap.standardErrors[0],
      audit: {
        passed: role !== 'fallback' && audit.passed,
        fellBack: role === 'fallback',
        steps: auditedSteps,
        suspects: audit.suspects.map((player) => features[player]),
        ...(auditedSteps > 0 && { differences: lost.values, standardErrors: lost.standardErrors }),
      },
    },
  };
}

function verdicts(audit: Audit, { lost, shares }: Skipped, features: string[], steps: number): string[] {
  if (mean(shares) === 0) return [];
  if (audit.passed)
    return steps > 0 ? [`An audit of ${countOf(steps, 'skipped step')} found nothing amiss.`] : [];
  const [harmful, helpful] = [-1, 1].map((sign) =>
    audit.suspects.filter((player) => sign * lost.values[player] > 0).map((player) => features[player]),
  );
  return [
    ...(harmful.length > 0
      ? [
          `The model is hurt by ${listOf(harmful)} where other features have already told all there is to know.`,
        ]
      : []),
    ...(helpful.length > 0
      ? [
          `Predictions gain from ${listOf(helpful)} in steps taken to add nothing, so a dependence was missed or the model is a poor fit.`,
        ]
      : []),
  ];
}

function failure(role: Role, { passed }: Audit): string[] {
  const cause =
    'The audit failed: the skipped steps are not zero. The model, the independences or the sampler are off.';
  if (role === 'fallback') return [`${cause} These are full SAGE values, with none skipped.`];
  return role === 'skipping' && !passed ? [`${cause} These values hide that; use the method "sage".`] : [];
}

function auditPlot({ audited, lost, shares }: Skipped, features: string[], unit: string): Plot {
  const players = range(features.length).filter((player) => audited[player].length > 0);
  const sorted = players.map((player) => sortPresent(audited[player]));
  return {
    name: 'audit',
    title: 'Skipped steps, evaluated all the same',
    finding: 'Single steps scatter, but skipping is right only if their mean is zero.',
    axes: ['Feature', unit],
    entries: players.map((player) => features[player]),
    series: [
      {
        name: 'Mean',
        values: players.map((player) => lost.values[player] / shares[player]),
        reaches: players.map((player) => (INTERVAL_WIDTH * lost.standardErrors[player]) / shares[player]),
      },
      { name: 'Lower quartile', values: sorted.map((surpluses) => quantile(surpluses, 0.25)) },
      { name: 'Upper quartile', values: sorted.map((surpluses) => quantile(surpluses, 0.75)) },
    ],
  };
}
