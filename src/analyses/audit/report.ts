import { type AuditResult, type Finding, SEVERITIES, type Severity } from '../../protocol/results/audit';
import { INTERVAL_WIDTH, numberFormat } from '../../protocol/wording/describe';
import { alignColumns, plainLines, plotLines, type Report } from '../output/report';

const SHOWN_ROWS = 10;
/** More classes than this make a matrix too wide for a terminal. */
const MOST_CLASSES = 12;

export function auditReport(result: AuditResult, failOn?: Severity): Report {
  const { findings, silenced, skipped, notes } = result;
  return {
    result,
    hasFailed:
      failOn !== undefined &&
      findings.some(({ severity }) => SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(failOn)),
    table: () => ({
      header: ['id', 'kind', 'severity', 'file', 'columns', 'rows', 'message', 'remedy', 'silenced'],
      rows: [...findings.map((finding) => ({ ...finding, reason: '' })), ...silenced].map((own) => [
        own.id,
        own.kind,
        own.severity,
        result[own.file] ?? '',
        own.columns.join(', '),
        own.rows.join(' '),
        own.message,
        own.remedy,
        own.reason,
      ]),
    }),
    text: () =>
      plainLines([
        result.summary,
        ...metricLines(result),
        ...findings.flatMap((finding) => findingLines(result, finding)),
        ...confusionLines(result),
        ...[result.residuals, result.calibration].flatMap((plot) => (plot ? plotLines(plot) : [])),
        ...section(
          'Silenced',
          silenced.map(({ id, reason }) => `${id}: ${reason}`),
        ),
        ...section(
          'Not checked in full',
          [...new Set(skipped.map(({ reason }) => reason))].map(
            (reason) =>
              `${skipped
                .filter((own) => own.reason === reason)
                .map(({ kind }) => kind)
                .join(', ')}: ${reason}`,
          ),
        ),
        ...section('Notes', notes),
      ]),
  };
}

function section(title: string, lines: string[]): string[] {
  return lines.length === 0 ? [] : ['', title, ...lines.map((line) => `  ${line}`)];
}

function metricLines({ metrics }: AuditResult): string[] {
  if (metrics.length === 0) return [];
  const hasTrain = metrics.some(({ train }) => train !== undefined);
  const rows = metrics.map(({ title, value, standardError, constant, train }) => {
    const format = numberFormat(Math.max(Math.abs(value), Math.abs(constant), 0.1));
    return [
      title,
      format(value),
      format(INTERVAL_WIDTH * standardError),
      format(constant),
      ...(train === undefined ? [] : [format(train)]),
    ];
  });
  return [
    '',
    ...alignColumns([['', 'model', '±', 'constant', ...(hasTrain ? ['training'] : [])], ...rows], 'l'),
  ];
}

function confusionLines({ confusion }: AuditResult): string[] {
  if (!confusion || confusion.classes.length > MOST_CLASSES) return [];
  const { classes, counts } = confusion;
  const rows = counts.map((own, label) => [classes[label], ...own.map(String)]);
  return [
    '',
    'Confusion matrix (labels down, predictions across)',
    ...alignColumns([['', ...classes], ...rows], 'l'),
  ];
}

function findingLines(
  result: AuditResult,
  { id, severity, message, remedy, rows, file, link, causedBy }: Finding,
): string[] {
  const more = rows.length > SHOWN_ROWS ? ` and ${rows.length - SHOWN_ROWS} more` : '';
  const listed =
    rows.length > 0 ? [`Rows of ${result[file]}: ${rows.slice(0, SHOWN_ROWS).join(', ')}${more}`] : [];
  if (causedBy !== undefined) return section(`${severity}  ${id}  (probably due to ${causedBy})`, [message]);
  return section(`${severity}  ${id}`, [
    message,
    ...listed,
    `Remedy: ${remedy}`,
    `${link.title}: ${link.command}`,
  ]);
}
