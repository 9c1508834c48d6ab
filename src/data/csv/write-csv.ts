import { csvLine } from '../../protocol/csv-text';
import { spellNumber } from '../columns/cells';

/** The lines of a CSV file, each with its line break. Null and NaN are empty cells. */
export function* csvLines(header: string[], rows: Iterable<(string | number | null)[]>): Iterable<string> {
  yield csvLine(header);
  for (const row of rows) yield csvLine(row, spellNumber);
}
