/** JSON that keeps NaN and the infinities, which it would otherwise turn into null. */

export function toLosslessJson(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) =>
    typeof part === 'number' && !Number.isFinite(part) ? { $number: String(part) } : part,
  );
}

export function fromLosslessJson(text: string): unknown {
  return JSON.parse(text, (_, part: { $number?: unknown } | null) =>
    typeof part?.$number === 'string' ? Number(part.$number) : part,
  );
}
