import { csvText } from '../protocol/csv-text';
import { spellNumber } from './cells';

function csvCell(cell: string | number | null): string {
  if (cell === null) return '';
  return typeof cell === 'number' ? spellNumber(cell) : csvText(cell);
}

function csvLine(cells: readonly (string | number | null)[]): string {
  // Readers skip a blank line, so a lone empty cell is quoted.
  return `${cells.map(csvCell).join(',') || '""'}\n`;
}

/** The lines of a CSV file, each with its line break. Null and NaN are empty cells. */
export function* csvLines(header: string[], rows: Iterable<(string | number | null)[]>): Iterable<string> {
  yield csvLine(header);
  for (const row of rows) yield csvLine(row);
}
