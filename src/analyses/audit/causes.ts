import type { Draft, Stage } from './draft';

const POOR_FIT: Stage[] = ['slice', 'overfit', 'scattered-harm', 'calibration', 'no-skill'];
const BROKEN_INPUT: Stage[] = ['no-signal', 'harm', 'labels', 'doubtful-labels', ...POOR_FIT];

/** What a fault of each stage can bring about. */
const SYMPTOMS: Partial<Record<Stage, Stage[]>> = {
  stale: BROKEN_INPUT,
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

const shareColumn = (first: Draft, second: Draft): boolean =>
  !!first.columns?.some((name) => second.columns?.includes(name));

const isLeak = ({ kind }: Draft): boolean => kind === 'leakage';

/** A rule on the harmful column alone says no more than the harm does. */
const liesWithin = ({ columns = [], cover = 1, spared = [] }: Draft, harm: Draft): boolean =>
  cover < 0.35 && columns.some((name) => !harm.columns?.includes(name)) && spared.includes(harm.topic ?? '');

const outweighs = (other: Draft, harm: Draft): boolean =>
  other.severity !== 'info' &&
  (other.stage === 'slice'
    ? liesWithin(other, harm) ||
      (harm.size < 0.15 && other.size > (shareColumn(other, harm) ? 2 : 4) * harm.size)
    : harm.size < 0.3 * (other.gain ?? 0));

/** A reordering of the whole table is better named as such than as a long ring of swaps. */
const repairsAsMuch = (shift: Draft, order: Draft): boolean =>
  (shift.columns?.length ?? 0) <= 3 && (shift.gain ?? 0) >= 0.85 * (order.gain ?? 1);

export function explains(cause: Draft, symptom: Draft): boolean {
  if (cause === symptom || cause.severity === 'info') return false;
  if (cause.stage === 'stale' && shareColumn(cause, symptom)) return true;
  if (isLeak(cause) && symptom.stage === 'slice' && shareColumn(cause, symptom)) return true;
  // A leak that is gone from the data shows as a shift, and the model that leant on it fails.
  if (isLeak(cause))
    return (
      cause.file === 'train' &&
      (POOR_FIT.includes(symptom.stage) || (symptom.stage === 'shift' && shareColumn(cause, symptom)))
    );
  if (cause.stage === 'identifier' && symptom.stage === 'harm') return shareColumn(cause, symptom);
  if (cause.stage === 'shift' && symptom.stage === 'order') return repairsAsMuch(cause, symptom);
  if (cause.stage === 'order' && symptom.stage === 'shift')
    return shareColumn(cause, symptom) && !repairsAsMuch(symptom, cause);
  // Broken cells hide a column's ties to the others, and so make it look like a leak.
  if (cause.stage === 'shift' && isLeak(symptom))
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

/** A finding as it stands once the other checks have spoken. */
export function inLightOf(all: Draft[], draft: Draft): Draft {
  const others = all.filter(({ severity }) => severity !== 'info');
  // A column that is broken, or in the wrong place, loses its tie to the target too.
  const breaks = (other: Draft): boolean =>
    other.stage === 'order' ||
    (other.stage === 'shift' &&
      shareColumn(other, draft) &&
      (other.severity === 'error' || (other.gain ?? 0) > draft.size / 2));
  if (draft.stage === 'stale' && others.some(breaks)) return { ...draft, stage: 'harm', severity: 'warning' };

  // Wrong labels that crowd into a small slice are better named by its rule.
  if (draft.stage !== 'slice' || draft.severity !== 'info' || (draft.cover ?? 1) > 0.3) return draft;
  const inside = new Set(draft.rows);
  const isCrowded = others.some(
    ({ kind, file, rows = [] }) =>
      kind === 'label-noise' &&
      file === 'data' &&
      rows.filter((row) => inside.has(row)).length > 0.75 * rows.length,
  );
  return isCrowded
    ? { ...draft, severity: 'warning', message: `${draft.message} Most labels that look wrong lie there.` }
    : draft;
}
