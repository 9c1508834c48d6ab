import type { Draft } from '../draft';
import { shareColumn } from './causes';

/** A finding as it stands once the others are allowed for. */
export function inLightOf(all: Draft[], draft: Draft): Draft {
  const faults = all.filter(({ severity }) => severity !== 'info');
  if (draft.stage === 'stale' && faults.some((other) => breaksTie(other, draft) || holdsTie(other, draft)))
    return { ...draft, stage: 'harm', severity: 'warning' };
  if (draft.stage === 'order' && faults.some((other) => dwarfs(other, draft)))
    return { ...draft, stage: 'scattered-harm', severity: 'info' };
  return draft.stage === 'slice' ? amongWrongLabels(faults, draft) : draft;
}

/** A column that is broken, or in the wrong place, loses its tie to the target too. */
const breaksTie = (other: Draft, stale: Draft): boolean =>
  other.stage === 'order' ||
  (other.stage === 'shift' &&
    shareColumn(other, stale) &&
    (other.severity === 'error' || (other.gain ?? 0) > stale.size / 2));

/** The feature does no harm outside the slice. */
const holdsTie = (slice: Draft, stale: Draft): boolean =>
  dwarfs(slice, stale) && !!slice.spared?.includes(stale.topic ?? '');

/** A slice accounts for far more of the loss than another finding about its columns. */
const dwarfs = (slice: Draft, other: Draft): boolean =>
  slice.stage === 'slice' && shareColumn(slice, other) && slice.size > 3 * other.size;

/** Wrong labels that crowd into a slice are better named by its rule. Scattered ones bring about small slices. */
function amongWrongLabels(faults: Draft[], slice: Draft): Draft {
  const { cover = 1, gain = 0, doubt, message } = slice;
  const noises = faults.filter(({ kind }) => kind === 'label-noise');
  const shareInside = ({ file, rows = [] }: Draft): number => {
    const inside = new Set(file === 'train' ? slice.trainRows : slice.rows);
    return rows.filter((row) => inside.has(row)).length / rows.length;
  };
  const crowded = noises.filter((noise) => cover <= 0.3 && shareInside(noise) > 0.75);
  if (crowded.length > 0)
    return {
      ...slice,
      severity: 'warning',
      isMistaught: crowded.some(({ file }) => file === 'train'),
      message: `${doubt ? message.replace(doubt, '').trim() : message} Most labels that look wrong in ${crowded[0].file === 'train' ? 'training' : 'the data'} lie there.`,
    };
  const isScattered = noises.length > 0 && noises.every((noise) => shareInside(noise) < 0.3);
  return isScattered && gain < 0.15 ? { ...slice, stage: 'side-slice' } : slice;
}
