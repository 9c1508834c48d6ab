/** Opens the warning of a rough answer. Views show it at once, while other warnings wait for the end. */
export const FIRST_LOOK = 'This is a first look';

export function firstLookOf(warnings: string[]): string | undefined {
  return warnings.find((warning) => warning.startsWith(FIRST_LOOK));
}
