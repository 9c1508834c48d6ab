import type { AuditResult } from '../../protocol/results/audit';
import {
  byMagnitude,
  describeBackground,
  describeMethod,
  describeValues,
  FIT_CAVEAT,
  quantityName,
} from '../../protocol/wording/describe';
import { predictionText } from '../../protocol/wording/prediction';
import type { ManyRowsView, RowView } from '../../protocol/messages/requests';
import type { ExplainSummary } from '../../protocol/results/results';

/* Results cut down for a language model, which pays for every word. Whatever is left out is counted. */

const MOST = { findings: 10, columns: 10, rows: 10, features: 10, overall: 20, warnings: 10 };

export function auditAnswer(result: AuditResult): object {
  const { model, data, train, target, isTargetInferred, rowCount, summary, findings, notes } = result;
  return {
    ...{ model, data, train, target, isTargetInferred, rowCount, summary },
    metrics: result.metrics.map(({ name, value, standardError, constant, train }) => ({
      name,
      value,
      standardError,
      ofConstantPrediction: constant,
      onTrainingData: train,
    })),
    findings: findings.slice(0, MOST.findings).map((finding) => {
      const { id, severity, message, remedy, causedBy, columns, rows, file } = finding;
      return {
        ...{ id, severity, message, remedy, causedBy },
        columns: cut(columns, MOST.columns),
        rows: rows.length > 0 ? { of: file, count: rows.length, first: rows.slice(0, MOST.rows) } : undefined,
      };
    }),
    furtherFindings: beyond(findings, MOST.findings),
    silenced: result.silenced.map(({ id, reason }) => ({ id, reason })),
    notChecked: result.skipped,
    notes,
    warnings: cut(result.warnings, MOST.warnings),
  };
}

export function rowsAnswer(views: RowView[], target?: string): object {
  const summaries = views.map(({ summary }) => summary);
  const rows = views.map((view) => {
    const { summary, explanation, cells, label } = view;
    const { row, baseline, prediction, values, standardErrors, exact } = explanation;
    const order = byMagnitude(values);
    const rest = order.slice(MOST.features);
    return {
      row,
      label,
      modelSays: predictionText(view),
      method: [`${describeMethod(summary)}.`, ...describeValues(explanation, summary.features)].join(' '),
      baseline,
      prediction,
      attributions: order.slice(0, MOST.features).map((at) => ({
        feature: summary.features[at],
        cell: cells[at],
        value: values[at],
        standardError: exact ? undefined : standardErrors[at],
      })),
      otherFeatures:
        rest.length > 0
          ? { count: rest.length, sum: rest.reduce((sum, at) => sum + values[at], 0) }
          : undefined,
    };
  });
  return { ...assumptions(summaries, target), rows };
}

export function overallAnswer({ summary, importance, explained }: ManyRowsView, target?: string): object {
  const order = byMagnitude(importance.values);
  return {
    ...assumptions([summary], target),
    method: `${describeMethod(summary)} for each of ${explained} rows. No standard error counts the choice of rows.`,
    meanAbsoluteAttributions: order.slice(0, MOST.overall).map((at) => ({
      feature: summary.features[at],
      value: importance.values[at],
      standardError: summary.exact ? undefined : importance.standardErrors[at],
    })),
    furtherFeatures: beyond(order, MOST.overall),
  };
}

/** Four digits, but whole numbers such as rows stay as they are. */
export function compactJson(answer: object): string {
  return JSON.stringify(answer, (_, value: unknown) =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(4)) : value,
  );
}

function assumptions(summaries: ExplainSummary[], target: string | undefined): object {
  const [summary] = summaries;
  const { model, data, classes, game, sampler, mechanisms, standIns } = summary;
  const warnings = [...new Set(summaries.flatMap((each) => each.warnings))];
  return {
    ...{ model, data, target, classes: classes && cut(classes, MOST.columns), game },
    unit: quantityName(summary, target),
    background: describeBackground(summary),
    standIns: standIns?.map(({ description }) => description),
    caveat: (sampler ?? mechanisms) ? FIT_CAVEAT : undefined,
    warnings: cut(warnings, MOST.warnings),
  };
}

const beyond = (items: unknown[], most: number): number | undefined =>
  items.length > most ? items.length - most : undefined;

const cut = (texts: string[], most: number): string[] =>
  texts.length > most ? [...texts.slice(0, most), `and ${texts.length - most} more`] : texts;
