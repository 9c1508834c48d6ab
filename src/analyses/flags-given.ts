/** Those of the flags that have a value, as `--a or --b`. Undefined if none has. */
export function flagsGiven(values: Record<string, unknown>): string | undefined {
  const flags = Object.keys(values).filter((flag) => values[flag] !== undefined);
  return flags.map((flag) => `--${flag}`).join(' or ') || undefined;
}

/** Warns of those of the flags that have a value. `who` begins the sentence. */
export function idleWarnings(who: string, values: Record<string, unknown>): string[] {
  const idle = flagsGiven(values);
  return idle ? [`${who} has no use for ${idle}.`] : [];
}
