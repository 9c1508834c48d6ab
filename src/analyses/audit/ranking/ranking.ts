import { type Finding, SEVERITIES, type SilencedFinding } from '../../../protocol/results/audit';
import { type Draft, STAGES } from '../draft';
import { inLightOf } from './allowance';
import { explains } from './causes';

const idOf = ({ kind, topic, columns = [] }: Draft): string =>
  [kind, topic ?? columns.toSorted().join('+')].filter(Boolean).join(':');

const compare = (a: Draft, b: Draft): number =>
  SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
  STAGES.indexOf(a.stage) - STAGES.indexOf(b.stage) ||
  b.size - a.size;

/** Worst first. A symptom comes after its cause, and is never an error. */
export function rankFindings(found: Draft[]): Finding[] {
  const drafts = found
    .map((draft) => inLightOf(found, draft))
    .sort(compare)
    .filter((draft, at, all) => all.findIndex((other) => idOf(other) === idOf(draft)) === at);
  return drafts
    .map((draft) => {
      const cause = drafts.find((other) => explains(other, draft));
      return { ...draft, cause, severity: cause && draft.severity === 'error' ? 'warning' : draft.severity };
    })
    .sort(
      (a, b) =>
        SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
        Number(!!a.cause) - Number(!!b.cause) ||
        compare(a, b),
    )
    .map((draft) => {
      const {
        kind,
        severity,
        columns = [],
        rows = [],
        message,
        remedy,
        file = 'data',
        anchor = 'columns',
        evidence,
        link,
        features,
        values,
        cause,
      } = draft;
      return {
        id: idOf(draft),
        kind,
        severity,
        columns,
        rows,
        message,
        remedy,
        file,
        anchor,
        evidence,
        link,
        causedBy: cause && idOf(cause),
        features,
        values,
      };
    });
}

export function setAside(
  all: Finding[],
  silence: Record<string, string> = {},
): { findings: Finding[]; silenced: SilencedFinding[] } {
  const reasons = new Map(Object.entries(silence));
  const reasonFor = ({ id, kind }: Finding): string | undefined => reasons.get(id) ?? reasons.get(kind);
  return {
    findings: all.filter((finding) => reasonFor(finding) === undefined),
    silenced: all.flatMap((finding) => {
      const reason = reasonFor(finding);
      return reason === undefined ? [] : [{ ...finding, reason }];
    }),
  };
}
