/** A string of JSON. One that never ends runs to the end, so that no search starts again inside it. */
export const JSON_STRING = String.raw`"[^"\\]*(?:\\[^][^"\\]*)*"?`;

const STRING_OR_NON_FINITE = new RegExp(`${JSON_STRING}|NaN|Infinity`, 'g');

/** XGBoost and Python write `NaN` and `Infinity`, which JSON does not have. NaN becomes null. */
export function parseLooseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const mend = (token: string): string =>
      token === 'NaN' ? 'null' : token === 'Infinity' ? '1e999' : token;
    return JSON.parse(text.replace(STRING_OR_NON_FINITE, mend));
  }
}
