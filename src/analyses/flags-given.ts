/** Those of the flags that have a value, as `--a or --b`. Undefined if none has. */
export function flagsGiven(values: Record<string, unknown>): string | undefined {
  const flags = Object.keys(values).filter((flag) => values[flag] !== undefined);
  return flags.map((flag) => `--${flag}`).join(' or ') || undefined;
}
