/** What the text of one cell means. Spaces around it never matter. */

/** The default `na_values` of `pandas.read_csv`. */
const MISSING = new Set([
  ...['', 'NA', 'N/A', 'n/a', '<NA>', '#NA', '#N/A', '#N/A N/A', 'NULL', 'null', 'None'],
  ...['NaN', 'nan', '-NaN', '-nan', '1.#IND', '-1.#IND', '1.#QNAN', '-1.#QNAN'],
]);
const BLANK_OR_OTHER_BASE = /^\s*(?:$|0[xob])/i;
const INFINITY = /^\s*([+-]?)inf(?:inity)?\s*$/i;
const GAP = /^\s*(?:\?|\.|\\N|n\/?a|n\.a\.|nan|nat|null|none|#NULL!)\s*$/i;

export type NumberParser = (text: string) => number | undefined;

export function isMissingText(text: string): boolean {
  return MISSING.has(text.trim());
}

/** `?`, `.`, `\N` and `n.a.` are missing among numbers and booleans, but ordinary levels among categories. */
export function isGap(text: string): boolean {
  return isMissingText(text) || GAP.test(text);
}

/** A decimal number or an infinity. `Number` rounds correctly, which values on a tree's threshold need. */
export function parseNumber(text: string): number | undefined {
  const value = Number(text);
  // `Number` also accepts blanks and 0x10, but those are whole, so fractions skip the check.
  if (!Number.isNaN(value)) return value % 1 || !BLANK_OR_OTHER_BASE.test(text) ? value : undefined;
  if (text.includes('−')) return parseNumber(text.replaceAll('−', '-'));
  const infinity = INFINITY.exec(text);
  if (!infinity) return undefined;
  return infinity[1] === '-' ? -Infinity : Infinity;
}

export function parseBoolean(text: string): 0 | 1 | undefined {
  const word = text.trim().toLowerCase();
  if (word === 'true') return 1;
  return word === 'false' ? 0 : undefined;
}

/** Text that `parseNumber` and pandas read back as the same number; empty for NaN. */
export function spellNumber(value: number): string {
  if (Number.isFinite(value)) return Object.is(value, -0) ? '-0' : String(value);
  if (Number.isNaN(value)) return '';
  return value > 0 ? 'inf' : '-inf';
}

/** Equal for spellings of one label, such as `1`, `1.0` and `True`. */
export function meaningOf(text: string): number | string {
  return parseNumber(text) ?? parseBoolean(text) ?? text.trim().normalize();
}

/** Numbers by their value, and other labels as text. Their order does not depend on the one they come in. */
export function sortLabels(labels: Iterable<string>): string[] {
  // The two rules can form a cycle, as in 2, 10 and 1a, so the sort always starts from the same order.
  return [...labels].sort().sort((a, b) => Number(a) - Number(b) || (a < b ? -1 : 1));
}
