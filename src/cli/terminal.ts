/** Names and cells come from users' files, and must not move the cursor, recolour or reorder a terminal's text. */

const CONTROLS = /[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu;
/** `JSON.stringify` has escaped the others. */
const CONTROLS_IN_JSON = /[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g;

export function forTerminal(text: string): string {
  return text.replace(CONTROLS, ' ');
}

/** The same JSON value, in a spelling that a terminal only shows. */
export function jsonForTerminal(json: string): string {
  return json.replace(CONTROLS_IN_JSON, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
