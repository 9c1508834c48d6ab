import { distinctRows, pickColumns } from '../../learn/columns';
import { mean, range, sum } from '../../math/vectors';
import { emptyRows } from '../../models/rows';
import { countOf } from '../../protocol/words';
import type { Context } from './context';
import type { Draft } from './draft';
import { LINKS } from './links';
import { meansPlot } from './plots';
import { placesWhere, type Sheet } from './sheet';
import { criticalScore, shareScore, tally } from './statistics';
import { roughPercent } from './wording';

/** Rows of a discrete table coincide by nature: a fresh row meets a training row as often as those meet each other. */
export function findOverlap(context: Context, train: Sheet): Draft[] {
  const { data, fields, identifiers } = context;
  const slots = range(fields.length).filter((slot) => !identifiers.has(slot));
  const trained = train.rows.length;
  const both = emptyRows(trained + data.rows.length, slots.length);
  both.cells.set(pickColumns(train.inputs, slots).cells);
  both.cells.set(pickColumns(data.inputs, slots).cells, trained * slots.length);
  // One file may have been through single precision.
  const { numbers, firsts } = distinctRows({ ...both, cells: both.cells.map(Math.fround) });
  const [old, now] = [numbers.subarray(0, trained), numbers.subarray(trained)];
  const repeated = (own: Int32Array): Float64Array => {
    const counts = new Int32Array(firsts.length);
    for (const number of own) counts[number]++;
    return Float64Array.from(own, (number) => Number(counts[number] > 1));
  };
  const shared = Float64Array.from(now, (number) => Number(firsts[number] < trained));
  const twins = repeated(old);

  // Rows with several finely measured columns cannot coincide, so twins in training are copies too.
  const chances = slots.map((slot) =>
    sum([...tally(train.columns[slot]).values()].map((count) => (count / trained) ** 2)),
  );
  const isFine =
    chances.filter((chance) => chance < 0.01).length >= 2 ||
    (slots.length >= 5 && chances.some((chance) => chance < 0.003));
  // Resampling makes twins in training, so the data's own twins set a limit too.
  const ceiling = ((sum(repeated(now)) + 6) * trained) / now.length ** 2;
  const natural = isFine
    ? Math.min(0.01, mean(twins))
    : Math.max(Math.min(ceiling, mean(twins)), mean(repeated(now)));
  const share = mean(shared);
  const excess = (share - natural) / (1 - natural);
  if (!(share - natural >= 0.01) || shareScore(share, now.length, natural, trained) < criticalScore(1))
    return [];

  const rows = placesWhere(data, (place) => shared[place] === 1);
  return [
    {
      kind: 'overlap',
      stage: 'overlap',
      severity: excess >= 0.05 && natural < 0.05 ? 'error' : 'warning',
      size: excess,
      anchor: 'rows',
      rows,
      message: `${countOf(rows.length, 'row')} of ${data.table.name} (${roughPercent(share)}) are also in ${train.table.name}, where chance explains ${roughPercent(natural)}. The metrics flatter the model.`,
      remedy:
        'Remove duplicates, then split, and only then resample. Evaluate on rows that the model never saw.',
      evidence: meansPlot(
        {
          name: 'overlap',
          title: 'Rows with a twin in training',
          finding: 'Twins agree in every feature but identifiers.',
          axes: ['rows of', 'share'],
          isShare: true,
        },
        [
          ['the data', shared],
          ['the training data', twins],
        ],
      ),
      link: LINKS.row(context, rows[0]),
    },
  ];
}
