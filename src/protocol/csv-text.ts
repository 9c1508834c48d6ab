const FORMULA_START = /^(?:[\t\r]|\s*[=+\-@])/;
const SIGNED_NUMBER = /^[+-](?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
// Semicolons and tabs too: some spreadsheets split there, which could expose a formula.
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

/** A text as one cell of a CSV file, which no spreadsheet takes for a formula. */
export function csvText(cell: string): string {
  // A leading apostrophe makes a spreadsheet show the cell instead of running it.
  const text = FORMULA_START.test(cell) && !SIGNED_NUMBER.test(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
