const FORMULA_START = /^(?:[\t\r]|\s*[=+\-@])/;
const SIGNED_NUMBER = /^[+-](?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
// Semicolons and tabs too: some spreadsheets split there, which could expose a formula.
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

/** A text as one cell of a CSV file, which no spreadsheet takes for a formula. */
function csvText(cell: string): string {
  // A leading apostrophe makes a spreadsheet show the cell instead of running it.
  const text = FORMULA_START.test(cell) && !SIGNED_NUMBER.test(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line of CSV, with its line break. Null is an empty cell. */
export function csvLine(
  cells: readonly (string | number | null)[],
  spell: (value: number) => string = String,
): string {
  const texts = cells.map((cell) => (typeof cell === 'number' ? spell(cell) : csvText(cell ?? '')));
  // Readers skip a blank line, so a lone empty cell is quoted.
  return `${texts.join(',') || '""'}\n`;
}
