import { type Finding, SEVERITIES, type SilencedFinding } from '../../protocol/audit';
import { type Draft, type Stage, STAGES } from './draft';

const POOR_FIT: Stage[] = ['slice', 'overfit', 'scattered-harm', 'calibration', 'no-skill'];
const BROKEN_INPUT: Stage[] = ['no-signal', 'harm', 'labels', 'doubtful-labels', ...POOR_FIT];

/** What a fault of each stage can bring about. */
const SYMPTOMS: Partial<Record<Stage, Stage[]>> = {
  identifier: ['overfit', 'no-skill'],
  order: BROKEN_INPUT,
  shift: ['order', ...BROKEN_INPUT],
  'no-signal': ['harm', 'labels', 'doubtful-labels', ...POOR_FIT],
  harm: ['labels', ...POOR_FIT],
  slice: ['labels', 'doubtful-labels', 'overfit', 'calibration', 'no-skill'],
  labels: ['doubtful-labels', 'overfit', 'calibration', 'no-skill'],
  'doubtful-labels': ['calibration'],
  overfit: ['scattered-harm', 'calibration', 'no-skill'],
  calibration: ['no-skill'],
};

const idOf = ({ kind, topic, columns = [] }: Draft): string =>
  [kind, topic ?? columns.toSorted().join('+')].filter(Boolean).join(':');

const shareColumn = (first: Draft, second: Draft): boolean =>
  !!first.columns?.some((name) => second.columns?.includes(name));

const outweighs = (other: Draft, harm: Draft): boolean =>
  other.severity !== 'info' &&
  harm.size < 0.15 &&
  (other.stage === 'slice'
    ? shareColumn(other, harm) && other.size > 2 * harm.size
    : other.size > 10 * harm.size);

/** A reordering of the whole table is better named as such than as a long ring of swaps. */
const repairsAsMuch = (shift: Draft, order: Draft): boolean =>
  (shift.columns?.length ?? 0) <= 3 && (shift.gain ?? 0) >= 0.85 * (order.gain ?? 1);

function explains(cause: Draft, symptom: Draft): boolean {
  if (cause === symptom || cause.severity === 'info') return false;
  if (cause.stage === 'leak' && symptom.stage === 'slice' && shareColumn(cause, symptom)) return true;
  // A leak that is gone from the data shows as a shift, and the model that leant on it fails.
  if (cause.stage === 'leak')
    return (
      cause.file === 'train' &&
      (POOR_FIT.includes(symptom.stage) || (symptom.stage === 'shift' && shareColumn(cause, symptom)))
    );
  if (cause.stage === 'identifier' && symptom.stage === 'harm') return shareColumn(cause, symptom);
  if (cause.stage === 'shift' && symptom.stage === 'order') return repairsAsMuch(cause, symptom);
  if (cause.stage === 'order' && symptom.stage === 'shift')
    return shareColumn(cause, symptom) && !repairsAsMuch(symptom, cause);
  // Broken cells hide a column's ties to the others, and so make it look like a leak.
  if (cause.stage === 'shift' && symptom.stage === 'leak')
    return symptom.file === 'data' && symptom.severity !== 'error' && shareColumn(cause, symptom);
  // Wrong labels in training teach the model to use noise.
  if (cause.stage === 'labels' && symptom.stage === 'harm') return cause.file === 'train';
  if (cause.stage === 'harm' && symptom.stage === 'labels') return symptom.file === 'data';
  // The slice that a feature helps to mark out may hold all the harm that it does.
  if (cause.stage === 'slice' && symptom.stage === 'harm') return outweighs(cause, symptom);
  if (cause.stage === 'harm' && symptom.stage === 'slice') return !outweighs(symptom, cause);
  if (cause.stage === 'overfit' && symptom.stage === 'harm') return outweighs(cause, symptom);
  if (cause.stage === 'harm' && symptom.stage === 'overfit') return !outweighs(symptom, cause);
  // A slight change in one column does not account for all that is wrong.
  if (cause.stage === 'shift' && cause.size < 0.15)
    return symptom.stage === 'harm' && shareColumn(cause, symptom);
  return SYMPTOMS[cause.stage]?.includes(symptom.stage) ?? false;
}

/** A column that tells the target only in training, and harms the data, is first of all harmful. */
function withStaleLeaks(drafts: Draft[]): Draft[] {
  const leakOf = (harm: Draft): Draft | undefined =>
    harm.stage === 'harm' &&
    harm.severity !== 'info' &&
    !drafts.some((other) => other.stage === 'shift' && other.severity !== 'info' && shareColumn(other, harm))
      ? drafts.find(
          (leak) =>
            leak.stage === 'leak' &&
            leak.file === 'train' &&
            leak.severity !== 'info' &&
            shareColumn(leak, harm),
        )
      : undefined;
  return drafts.map((draft) => {
    const leak = leakOf(draft);
    return leak
      ? {
          ...draft,
          stage: 'stale-leak',
          severity: leak.severity,
          message: `${draft.message} It told the target in training, and does not here.`,
        }
      : draft;
  });
}

const compare = (a: Draft, b: Draft): number =>
  SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
  STAGES.indexOf(a.stage) - STAGES.indexOf(b.stage) ||
  b.size - a.size;

/** Worst first. A symptom comes after its cause, and is never an error. */
export function rankFindings(found: Draft[]): Finding[] {
  const drafts = withStaleLeaks(found)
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
