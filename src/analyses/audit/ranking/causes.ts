import type { Draft, Stage } from '../draft';

const MISCALIBRATION: Stage[] = ['class-mix', 'calibration'];
const POOR_FIT: Stage[] = ['slice', 'side-slice', 'overfit', 'scattered-harm', ...MISCALIBRATION, 'no-skill'];
const BROKEN_INPUT: Stage[] = ['no-signal', 'harm', 'labels', 'doubtful-labels', ...POOR_FIT];

/** What a fault of each stage can bring about. */
const SYMPTOMS: Partial<Record<Stage, Stage[]>> = {
  stale: BROKEN_INPUT,
  identifier: ['overfit', 'no-skill'],
  order: BROKEN_INPUT,
  shift: ['order', ...BROKEN_INPUT],
  'no-signal': ['harm', 'labels', 'doubtful-labels', ...POOR_FIT],
  harm: ['labels', ...POOR_FIT],
  slice: ['labels', 'doubtful-labels', 'overfit', 'scattered-harm', ...MISCALIBRATION, 'no-skill'],
  labels: ['doubtful-labels', 'side-slice', 'overfit', ...MISCALIBRATION, 'no-skill'],
  'doubtful-labels': ['side-slice', ...MISCALIBRATION],
  'class-mix': ['no-skill'],
  overfit: ['scattered-harm', 'calibration', 'no-skill'],
  calibration: ['no-skill'],
};

export const shareColumn = (first: Draft, second: Draft): boolean =>
  !!first.columns?.some((name) => second.columns?.includes(name));

const isLeak = ({ kind }: Draft): boolean => kind === 'leakage';

/** A rule on the harmful column alone says no more than the harm does. */
const liesWithin = ({ columns = [], cover = 1, spared = [] }: Draft, harm: Draft): boolean =>
  cover < 0.35 && columns.some((name) => !harm.columns?.includes(name)) && spared.includes(harm.topic ?? '');

const outweighs = (other: Draft, harm: Draft): boolean =>
  other.severity !== 'info' &&
  (other.stage === 'slice'
    ? (!!other.isMistaught && shareColumn(other, harm)) ||
      liesWithin(other, harm) ||
      (harm.size < 0.15 && other.size > (shareColumn(other, harm) ? 2 : 4) * harm.size)
    : harm.size < 0.3 * (other.gain ?? 0));

/** A reordering of the whole table is better named as such than as a long ring of swaps. */
function repairsAsMuch({ columns = [], gain = 0 }: Draft, order: Draft): boolean {
  const { columns: moved = [], gain: whole = 1 } = order;
  // Where the loss is wild, a part of the order takes nearly all of it away, and what is left tells more.
  const isPart = moved.length > columns.length + 1 && 1 - gain > 3 * (1 - whole);
  return columns.length <= 3 && gain >= 0.85 * whole && !isPart;
}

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
