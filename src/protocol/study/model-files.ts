/* What kind of model a file holds, as far as its name and first bytes tell. */

export type TreeFormat = 'xgboost-json' | 'xgboost-binary' | 'lightgbm';

/** Enough of a file for `treeFormatOf`. */
export const HEAD_BYTES = 512;

export const PICKLE_ENDINGS = ['joblib', 'pkl', 'pickle'];

export function treeFormatOf(bytes: Uint8Array): TreeFormat | undefined {
  // Dropping all but printable ASCII also gets past a byte-order mark and UTF-16.
  const head = String.fromCharCode(...bytes.subarray(0, HEAD_BYTES)).replace(/[^!-~]/g, '');
  if (/^treeversion=v\d/.test(head)) return 'lightgbm';
  if (/^\{[LlIiU]learner\{/.test(head)) return 'xgboost-binary';
  const json = /^\{("version":\[[\d,]*\],)?"learner":\{"(attributes|feature_names|gradient_booster)"/;
  return json.test(head) ? 'xgboost-json' : undefined;
}

/** `model.py:predict` as the file and the name in it. Any other path is all file. */
export function splitModelPath(model: string): { file: string; member?: string } {
  const [, file = model, member] = /^(.+\.py):([^\\/:]+)$/i.exec(model) ?? [];
  return { file, member };
}

/** Whether opening the model runs its code. */
export function isPythonModel(model: string): boolean {
  const name = splitModelPath(model).file.toLowerCase();
  return [...PICKLE_ENDINGS, 'py'].some((ending) => name.endsWith(`.${ending}`));
}
