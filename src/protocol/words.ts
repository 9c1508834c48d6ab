/** Wording shared by error messages, the command line and the views. */

export function quote(text: string): string {
  // A line break in a name must not start a line of its own in a log.
  const shown = text.replaceAll('\n', '\\n').replaceAll('\r', '\\r');
  return `"${shown.length > 80 ? `${shown.slice(0, 79)}…` : shown}"`;
}

/** `"a", "b" and "c"`, cut short when the list is long. */
export function listOf(names: readonly string[], most = 30): string {
  const shown = names.slice(0, most).map(quote);
  if (names.length > most) shown.push(`${names.length - most} more`);
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

/** `1 row`, `2,000 rows`. */
export function countOf(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? noun : plural}`;
}

/** `0.43%`, `5%`, `90.2%`. */
export function percent(share: number): string {
  return `${Number((100 * share).toPrecision(share < 0.1 ? 2 : 3))}%`;
}

/** Always one decimal, for columns and for chances, where 0% and 100% must mean what they say. */
export function alignedPercent(share: number): string {
  if (share > 0 && share < 0.0005) return '<0.1%';
  if (share < 1 && share > 0.9995) return '>99.9%';
  return `${(100 * share).toFixed(1)}%`;
}
