import {
  type AuditMetric,
  type AuditResult,
  type Finding,
  FINDING_KINDS,
  inBrief,
  SEVERITIES,
} from '../../protocol/results/audit';
import type { Study } from '../../protocol/options/options';
import { RESULT_VERSION } from '../../protocol/results/results';
import { countOf, quote } from '../../protocol/words';
import type { Job, Offer } from '../job';
import type { Loader } from '../setup/loader';
import { valueEvidence } from '../value/rows/evidence';
import { calibrationPlot, measureCalibration } from './calibration';
import { CHECKS, skippedChecks } from './checks';
import { makeContext } from './context';
import type { Draft } from './draft';
import { spotIdentifiers } from './identifier';
import { confusionOf, metricsOf, residualsOf } from './performance';
import { rankFindings, setAside } from './ranking/ranking';
import { measureReliance } from './reliance';
import { withLabels } from './sheet';
import { openSubject, type Subject } from './subject';
import { figure, roughPercent } from './wording';

/** Offers the metrics first, and then the findings so far after each check. */
export async function audit(
  study: Study,
  loader: Loader,
  job: Job,
  offer?: Offer<AuditResult>,
): Promise<AuditResult> {
  const subject = await openSubject(study, loader, job);
  const { setup, data, train } = subject;
  await job.checkpoint();
  const performance = await performanceOf(subject, job);
  await job.checkpoint();
  const drafts: Draft[] = [];
  const resultAfter = (done: number): AuditResult => {
    const { findings, silenced } = setAside(rankFindings(drafts), study.options.silence);
    const pending = CHECKS.slice(done).map(([kind]) => kind);
    return {
      schemaVersion: RESULT_VERSION,
      analysis: 'audit',
      warnings: [...setup.warnings, ...warningsOf(subject, performance.labelledRows)],
      model: setup.model.name,
      data: data.table.name,
      train: train?.table.name,
      target: subject.study.target,
      isTargetInferred: subject.study.target !== study.target,
      task: setup.model.task,
      seed: study.options.seed ?? 0,
      rowCount: data.rows.length,
      summary: [
        metricWords(performance.metrics, performance.labelledRows),
        pending.length > 0 ? '' : findingWords(findings),
      ]
        .join(' ')
        .trim(),
      ...performance,
      findings,
      silenced,
      skipped: skippedChecks(subject),
      notes: [...subject.notes],
      pending,
    };
  };

  offer?.(() => resultAfter(0), true);
  const context = makeContext(subject, await measureReliance(subject), await spotIdentifiers(subject, job));
  for (const [index, [, check]] of CHECKS.entries()) {
    job.progress(index + 1, CHECKS.length + 1);
    await job.checkpoint();
    const found = await check(context);
    for (const draft of found) drafts.push(await withValues(draft, subject.study, loader, job));
    offer?.(() => resultAfter(index + 1), found.length > 0);
  }
  return resultAfter(CHECKS.length);
}

/** Suspect labels get a second opinion from the value of their rows. */
async function withValues(draft: Draft, study: Study, loader: Loader, job: Job): Promise<Draft> {
  const { kind, file = 'data', rows = [], remedy } = draft;
  if (kind !== 'label-noise') return draft;
  const { sentence, values } = await valueEvidence(study, { file, rows }, loader, job);
  return { ...draft, remedy: `${sentence} ${remedy}`.trim(), values };
}

async function performanceOf(
  subject: Subject,
  job: Job,
): Promise<Pick<AuditResult, 'labelledRows' | 'metrics' | 'confusion' | 'residuals' | 'calibration'>> {
  const sheet = withLabels(subject.data);
  const labelledRows = sheet.rows.length;
  if (labelledRows < 2) return { labelledRows, metrics: [] };
  const metrics = await metricsOf(subject, sheet, job);
  await job.checkpoint();
  return {
    labelledRows,
    metrics,
    ...(subject.classes.length > 0
      ? { confusion: confusionOf(subject, sheet) }
      : { residuals: residualsOf(sheet) }),
    calibration: subject.labelled.data && calibrationPlot(subject, measureCalibration(subject, sheet)),
  };
}

function warningsOf({ study: { target, options }, data, setup }: Subject, labelledRows: number): string[] {
  const strays = Object.keys(options.silence ?? {}).filter(
    (id) => !FINDING_KINDS.some((kind) => id === kind || id.startsWith(`${kind}:`)),
  );
  return [
    ...(target !== undefined && labelledRows === 0
      ? [
          `Column ${quote(target)} of ${data.table.name} holds nothing that ${setup.model.name} predicts, so checks that need labels are skipped.`,
        ]
      : []),
    ...strays.map(
      (id) =>
        `${quote(id)} is no finding's id or kind, so it silences nothing. Ids look like "leakage:COLUMN".`,
    ),
  ];
}

function metricWords([first]: AuditMetric[], rows: number): string {
  if (!first) return 'There are no labels, so only the inputs and predictions are checked.';
  return first.name === 'accuracy'
    ? `The model is right on ${roughPercent(first.value)} of ${countOf(rows, 'row')}, and a constant on ${roughPercent(first.constant)}.`
    : `The model has an ${first.title} of ${figure(first.value)} on ${countOf(rows, 'row')}.`;
}

function findingWords(findings: Finding[]): string {
  const [errors, warnings, remarks] = SEVERITIES.map(
    (severity) => findings.filter((finding) => finding.severity === severity).length,
  );
  const counts = [
    errors > 0 && countOf(errors, 'error'),
    warnings > 0 && countOf(warnings, 'warning'),
  ].filter(Boolean);
  if (counts.length > 0) {
    return `The audit found ${counts.join(' and ')}${errors + warnings > 1 ? ', above all' : ':'} ${inBrief(findings[0])}.`;
  }
  return `The audit found no fault${remarks > 0 ? `, and has ${countOf(remarks, 'remark')}` : ''}.`;
}
