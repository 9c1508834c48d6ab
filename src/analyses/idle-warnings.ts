/** Warns of those of the flags that have a value, though they make no difference. `who` begins the sentence. */
export function idleWarnings(who: string, values: Record<string, unknown>): string[] {
  const flags = Object.keys(values).filter((flag) => values[flag] !== undefined);
  return flags.length > 0 ? [`${who} has no use for ${flags.map((flag) => `--${flag}`).join(' or ')}.`] : [];
}
