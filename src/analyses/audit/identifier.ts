import { sortPresent } from '../../math/quantiles';
import { mapInTurns } from '../../math/turns';
import { quote } from '../../protocol/words';
import type { Job } from '../job';
import type { Context } from './context';
import type { Draft } from './draft';
import { LINKS } from './links';
import { reliancePlot } from './reliance';
import { skillAlone } from './skill';
import { largestGap, shareOf } from './statistics';
import { type Field, LEAST_ROWS, type Subject } from './subject';
import { roughPercent } from './wording';

const KEY_NAME = /(^|_)(id|uuid|guid|key|idx|index|rownum|row_?number|serial)$|^id_|^unnamed/;
const TIME_NAME = /(^|_)(timestamp|datetime|date|epoch|ts)(_|$)|_at$/;
const DATE_TEXT = /^\d{4}-\d\d-\d\d|^\d\d?[/.]\d\d?[/.]\d{4}/;
const DATE_NUMBER = /^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d(\d\d){0,3}$/;
const TIMESTAMP = 'a timestamp';

/** For each slot that names rows rather than describing them, what it looks like. */
export async function spotIdentifiers(
  { fields, data, train }: Subject,
  job: Job,
): Promise<Map<number, string>> {
  const looks = await mapInTurns(fields, job.checkpoint, (field, slot) =>
    [train, data]
      .map(
        (sheet) => sheet && lookOf(field, sheet.columns[slot], sheet.table.indexColumns.includes(field.name)),
      )
      .find(Boolean),
  );
  return new Map(looks.flatMap((look, slot) => (look ? [[slot, look]] : [])));
}

function lookOf(field: Field, column: Float64Array, isIndex: boolean): string | undefined {
  const values = column.filter(Number.isFinite);
  const distinct = new Set(values).size;
  if (distinct < LEAST_ROWS) return undefined;
  if (isIndex) return "the table's index";
  const words = field.name
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '_');
  if (field.isCategory) {
    if (values.subarray(0, 20).every((value) => DATE_TEXT.test(field.spell(value)))) return TIMESTAMP;
    return distinct > values.length * (KEY_NAME.test(words) ? 0.1 : 0.8)
      ? 'a key, with few rows to each value'
      : undefined;
  }

  const sorted = sortPresent(values);
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  // Seconds to nanoseconds since 1970, between 1995 and 2040.
  const isEpoch = [1, 1e3, 1e6, 1e9].some((unit) => least > 8e8 * unit && most < 2.2e9 * unit);
  if (isEpoch || values.every((value) => DATE_NUMBER.test(String(value)))) return TIMESTAMP;
  if (TIME_NAME.test(words) && least > 10_000) return TIMESTAMP;
  if (!values.every(Number.isInteger)) return undefined;

  const isEven =
    largestGap(
      sorted,
      sorted.map((_, at) => least + ((most - least) * at) / (sorted.length - 1)),
    ) <
    0.05 + 1.7 / Math.sqrt(distinct);
  // Measurements this close together would coincide now and then.
  const chanceRepeats = values.length ** 2 / (2 * (most - least + 1));
  const repeats = values.length - distinct;
  const isUnique = repeats <= 0.01 * values.length && chanceRepeats >= 8 + 5 * repeats;
  const rising = shareOf(values.subarray(1), (value, at) => value > values[at]);
  if ((rising > 0.99 || (distinct === values.length && rising < 0.01)) && (isEven || isUnique))
    return 'a row number';
  if (isUnique || (repeats === 0 && isEven && most > 1e7)) return 'an id: whole numbers that do not repeat';
  // A body mass index or a poverty index is a measurement, and has far fewer values than rows.
  const isNamed = KEY_NAME.test(words) && distinct > values.length * (words.endsWith('index') ? 0.95 : 0.05);
  return isNamed ? 'an id' : undefined;
}

export function findIdentifiers(context: Context): Draft[] {
  const { fields, reliance, identifiers, labelled } = context;
  return [...identifiers].flatMap(([slot, look]): Draft[] => {
    const share = reliance.ofSlot(slot);
    if (share < 0.02) return [];
    const { name } = fields[slot];
    const sheet = labelled.train ?? labelled.data;
    const skill = sheet ? skillAlone(context, sheet, sheet.columns[slot], fields[slot].isCategory) : 0;
    // A trend in time can be real.
    const isBug = look !== TIMESTAMP && share >= 0.3;
    const telling =
      skill >= 0.1
        ? ` Alone it explains ${roughPercent(skill)} of the target, so rows were probably numbered in an order that follows it.`
        : '';
    return [
      {
        kind: 'identifier',
        stage: 'identifier',
        severity: isBug ? 'error' : share >= 0.07 ? 'warning' : 'info',
        size: share,
        columns: [name],
        message: `The model relies on ${quote(name)}, which looks like ${look}. Shuffling it moves predictions by ${roughPercent(share)} of their spread.${telling}`,
        remedy:
          look === TIMESTAMP
            ? 'New rows will lie beyond the times it has seen. Train again with what recurs, such as the hour or month, and test on later rows.'
            : 'What it learnt from this column will not hold for new rows. Train again without it.',
        evidence: reliancePlot(context, reliance, slot),
        link: LINKS.importance(context, name),
      },
    ];
  });
}
