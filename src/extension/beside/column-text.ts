/** What a study knows about one column, as Markdown. */
import { type AuditResult, KIND_TITLES } from '../../protocol/results/audit';
import { INTERVAL_WIDTH, numberFormat, quantityName } from '../../protocol/wording/describe';
import type { FeaturesView } from '../../protocol/results/importance';
import type { Study } from '../../protocol/options/options';
import type { Inspection, ManyRowsView } from '../../protocol/messages/requests';
import type { Importance } from '../../protocol/results/results';
import type { Tab } from '../../protocol/messages/views';
import { countOf } from '../../protocol/words';
import { escape } from './markdown';

export interface Knowledge {
  study: Study;
  inspection: Inspection;
  manyRows?: ManyRowsView;
  importance?: FeaturesView;
  audit?: AuditResult;
}

export type Link = (title: string, tab: Tab, subject?: string) => string;

export function describeColumn(column: string, known: Knowledge, link: Link): string[] {
  const { study, inspection, manyRows, importance, audit } = known;
  const groups = Object.entries(manyRows?.summary.groups ?? study.groups ?? {});
  const [feature] = groups.find(([, columns]) => columns.includes(column)) ?? [column];
  const paragraphs: string[] = [];

  if (column === (study.target ?? audit?.target)) {
    const scores = audit?.metrics.map(
      ({ title, value }) => `${title} ${numberFormat(Math.abs(value))(value)}`,
    );
    paragraphs.push(escape(`The target.${scores?.length ? ` ${scores.join(', ')}.` : ''}`));
  } else if (feature !== column) paragraphs.push(`Part of the feature **${escape(feature)}**.`);
  else if (inspection.slots.length > 0 && !inspection.slots.some((slot) => slot.column === column))
    paragraphs.push('The model does not take this column.');

  const at = manyRows?.summary.features.indexOf(feature) ?? -1;
  if (manyRows && at >= 0) {
    const unit = `${quantityName(manyRows.summary, study.target)}, over ${countOf(manyRows.explained, 'row')}`;
    paragraphs.push(
      `${link('Mean absolute attribution', 'Many rows', feature)}: ${ranked(manyRows.importance, at, unit)}`,
    );
  }
  for (const result of importance?.results ?? []) {
    const place = result.features.indexOf(feature);
    const unit = result.unit + (result.converged ? '' : ', not converged');
    if (place >= 0)
      paragraphs.push(`${link(result.title, 'Features', feature)}: ${ranked(result, place, unit)}`);
  }

  const findings = audit?.findings.filter(
    ({ columns }) => columns.includes(column) || columns.includes(feature),
  );
  for (const { severity, kind, message, id } of findings ?? [])
    paragraphs.push(
      `$(${severity}) **${KIND_TITLES[kind]}**: ${escape(message)} ${link('Evidence', 'Overview', id)}`,
    );
  if (findings?.length === 0 && audit?.pending.length === 0)
    paragraphs.push('$(pass) The audit has no open finding about it.');
  return paragraphs;
}

function ranked({ values, standardErrors }: Importance, at: number, unit: string): string {
  const format = numberFormat(Math.max(...values.map(Math.abs)));
  const rank = 1 + values.filter((value) => value > values[at]).length;
  const reach = standardErrors[at] > 0 ? ` ± ${format(INTERVAL_WIDTH * standardErrors[at])}` : '';
  return `**${format(values[at])}**${reach} (${escape(unit)}), rank **${rank}** of ${values.length}`;
}
