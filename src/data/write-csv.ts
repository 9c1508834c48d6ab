import { spellNumber } from './cells';

const FORMULA_START = /^(?:[\t\r]|\s*[=+\-@])/;
const SIGNED_NUMBER = /^[+-](?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
// Semicolons and tabs too: some spreadsheets split there, which could expose a formula.
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

function csvCell(cell: string | number | null): string {
  if (cell === null) return '';
  if (typeof cell === 'number') return spellNumber(cell);
  // A leading apostrophe makes a spreadsheet show the cell instead of running it.
  const text = FORMULA_START.test(cell) && !SIGNED_NUMBER.test(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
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
