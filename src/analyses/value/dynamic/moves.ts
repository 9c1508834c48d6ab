import { largestMagnitude, mean, range } from '../../../math/vectors';
import { INTERVAL_WIDTH, numberFormat } from '../../../protocol/wording/describe';
import type { Plot } from '../../../protocol/results/plot';
import { countOf } from '../../../protocol/words';
import type { Assignment } from '../rows/method';
import { distancesIn, type Edit, sidesIn, sizeOf } from './edit';

const SHOWN_ROWS = 10;
/** A smaller share of the largest value is no change. */
const ROUNDING = 1e-9;
/** The share of unmoved values that fall outside their interval. */
const CHANCE = 0.05;
const BANDS = 10;
/** With more edited rows than this, every row is near one. */
const MOST_EDITED = 100;

export interface Moves {
  findings: string[];
  plots: Plot[];
  moved: { row: number; change: number; standardError: number | null }[];
}

/** Whose value the edit moved. `errors` are those of the changes, if they are known. */
export function describeMoves(
  assignment: Assignment,
  edit: Edit,
  values: Float64Array,
  errors?: Float64Array,
): Moves {
  const { numbers } = assignment.valuation.training;
  const changes = values.map((value, row) => value - edit.before.values[row]);
  const reachOf = (row: number): number => INTERVAL_WIDTH * (errors?.[row] ?? 0);
  const rounding = ROUNDING * largestMagnitude(values);
  const changed = edit.kept.filter((row) => Math.abs(changes[row]) > rounding);
  const isClear = (row: number): boolean => Math.abs(changes[row]) > reachOf(row);
  // Among thousands of sampled changes, the largest are mostly the noisiest.
  const top = changed
    .sort((a, b) => Number(isClear(b)) - Number(isClear(a)) || Math.abs(changes[b]) - Math.abs(changes[a]))
    .slice(0, SHOWN_ROWS);
  const moved = top.map((row) => ({
    row: numbers[row],
    change: changes[row],
    standardError: errors?.[row] ?? null,
  }));
  if (top.length === 0) return { findings: ['No other value moved.'], plots: [], moved };

  const [first] = top;
  const format = numberFormat(Math.abs(changes[first]));
  const isSampled = top.some((row) => reachOf(row) > 0);
  const clear = changed.filter(isClear).length;
  const largest: Plot = {
    name: 'moved',
    title: 'Whose value moved',
    finding: isSampled
      ? `Changes beyond their interval come first. ${clear.toLocaleString('en-US')} of ${countOf(edit.kept.length, 'row')} have one; chance alone could give one in twenty.`
      : 'The largest changes among the rows that were not edited.',
    axes: ['Row', 'change in value'],
    entries: top.map((row) => `Row ${numbers[row]}`),
    series: [{ name: 'Change', values: top.map((row) => changes[row]), reaches: top.map(reachOf) }],
  };
  const size = `${format(changes[first], true)}${isSampled ? ` ± ${format(reachOf(first))}` : ''}`;
  return {
    findings: [
      !isSampled || clear > CHANCE * edit.kept.length
        ? `Row ${numbers[first]} moved most${isSampled ? ' clearly' : ''}, by ${size}.`
        : 'Other values moved no more than sampling error could explain.',
    ],
    plots: [
      largest,
      ...(sizeOf(edit) <= MOST_EDITED ? [byDistance(assignment, edit, changes, isSampled)] : []),
    ],
    moved,
  };
}

function byDistance(assignment: Assignment, edit: Edit, changes: Float64Array, isSampled: boolean): Plot {
  const [distancesFrom, sides] = [distancesIn(edit, assignment), sidesIn(edit, assignment)];
  const points = edit.kept.map((row) => ({ row, distance: Infinity, isAlike: false }));
  for (const player of [...edit.added, ...edit.deleted]) {
    const distances = distancesFrom(player);
    for (const point of points)
      if (distances[point.row] < point.distance)
        Object.assign(point, { distance: distances[point.row], isAlike: sides[point.row] === sides[player] });
  }
  points.sort((a, b) => a.distance - b.distance);
  // Changes fade quickly, so the near bands are the narrow ones.
  const end = (band: number): number => Math.ceil(points.length * (band / BANDS) ** 2);
  const bands = range(BANDS)
    .map((band) => points.slice(end(band), end(band + 1)))
    .filter(({ length }) => length > 0);
  const sizes = (isAlike: boolean): (number | null)[] =>
    bands.map((band) => {
      const own = band.filter((point) => point.isAlike === isAlike);
      return own.length > 0 ? mean(own.map(({ row }) => Math.abs(changes[row]))) : null;
    });
  const kind = assignment.valuation.task === 'classification' ? 'label' : 'side of the mean';
  return {
    name: 'moved-by-distance',
    title: 'Change against distance',
    finding: `Rows by their distance from the nearest edited row.${isSampled ? ' The sizes include sampling error.' : ''}`,
    axes: ['Distance', 'mean size of change'],
    entries: bands.map((band) => Number(mean(band.map(({ distance }) => distance)).toPrecision(3))),
    series: [
      { name: `Same ${kind}`, values: sizes(true) },
      { name: `Other ${kind}`, values: sizes(false) },
    ],
  };
}
