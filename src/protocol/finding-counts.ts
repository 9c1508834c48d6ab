import { type Finding, SEVERITIES } from './audit';
import { countOf } from './words';

const NOUNS = { error: 'error', warning: 'warning', info: 'remark' };

/** `1 error, 2 warnings`. */
export function countFindings(findings: Finding[]): string {
  const counts = SEVERITIES.flatMap((severity) => {
    const { length } = findings.filter((finding) => finding.severity === severity);
    return length > 0 ? countOf(length, NOUNS[severity]) : [];
  });
  return counts.join(', ') || 'no findings';
}
