import { correlation } from '../../../math/correlation';
import { mapInTurns } from '../../../math/turns';
import { range } from '../../../math/vectors';
import type { Context } from '../context';
import type { Sheet } from '../sheet';
import { coarseBins, skillAlone, targetsOf } from '../skill';
import { binsOf, criticalScore, groupsOf, meanAt } from '../statistics';
import { sampleFor } from '../subject';

/** How well what a column said of the target in training holds there and in the data, as correlations. */
export interface Tie {
  slot: number;
  before: number;
  after: number;
}

const MOST_ROWS = 3000;
const MOST_COLUMNS = 12;

/**
 * The columns whose tie to the target has gone or turned since training, while others kept theirs. That shows in far
 * fewer rows than the harm to the loss does.
 */
export async function findStaleTies(context: Context): Promise<Tie[]> {
  const { fields, reliance, labelled, identifiers } = context;
  if (!labelled.train || !labelled.data) return [];
  const [train, data] = [labelled.train, labelled.data].map((sheet) =>
    sampleFor(context, 'Ties to the target are compared on', sheet, MOST_ROWS),
  );
  const slots = range(fields.length)
    .filter((slot) => !identifiers.has(slot))
    .sort((a, b) => reliance.ofSlot(b) - reliance.ofSlot(a))
    .slice(0, MOST_COLUMNS);
  const ties = await mapInTurns(slots, context.checkpoint, (slot) => tieOf(context, train, data, slot));
  const error = Math.sqrt(1 / train.rows.length + 1 / data.rows.length);
  const stale = ties.filter(
    ({ before, after }) =>
      before >= 0.25 && after < before / 3 && Math.atanh(before) - after > criticalScore(ties.length) * error,
  );
  // If no tie is left, the labels are at fault.
  const isAnyKept = ties.some(({ before, after }) => after > Math.max(before / 2, 2 * error));
  return isAnyKept && stale.length <= 3 ? stale : [];
}

function tieOf(context: Context, train: Sheet, data: Sheet, slot: number): Tie {
  const { isCategory } = context.fields[slot];
  const trained = train.rows.length;
  const pooled = Float64Array.from([...train.columns[slot], ...data.columns[slot]]);
  const groups = groupsOf(binsOf(pooled, coarseBins(trained), isCategory));
  const said = targetsOf(context, train).flatMap((target) => {
    const usual = meanAt(target, range(trained));
    const told = new Float64Array(pooled.length);
    for (const rows of groups) {
      const seen = rows.filter((row) => row < trained);
      const lean = meanAt(target, seen) - usual || 0;
      for (const row of rows) told[row] = lean;
    }
    return [...told.subarray(trained)];
  });
  const observed = targetsOf(context, data).flatMap((target) => {
    const usual = meanAt(target, range(target.length));
    return [...target.map((value) => value - usual)];
  });
  return {
    slot,
    before: Math.sqrt(skillAlone(context, train, train.columns[slot], isCategory)),
    after: correlation(Float64Array.from(said), Float64Array.from(observed)),
  };
}
