/* The most that Attrix reads. docs/limits.md lists the same figures, and a test compares the two. */
import { InputError } from './errors';

interface Limit {
  most: number;
  unit: string;
  remedy: string;
}

const MB = 1_000_000;
const FEWER_ROWS = 'Save a sample of its rows, or split it.';
const WRONG_FILE = 'Check that it is the right file.';

export const LIMITS = {
  /** Node reads no more into one buffer. */
  file: { most: 2 ** 31 - 1, unit: 'bytes', remedy: FEWER_ROWS },
  /** A sheet, and a model in JSON or text, must fit into one string. */
  workbook: { most: 500 * MB, unit: 'bytes', remedy: 'Save the sheet as CSV.' },
  wholeText: { most: 500 * MB, unit: 'bytes', remedy: `${WRONG_FILE} XGBoost's .ubj may be larger.` },
  document: { most: 5 * MB, unit: 'bytes', remedy: WRONG_FILE },
  line: { most: 16 * MB, unit: 'bytes', remedy: 'Put each row on a line of its own.' },
  lines: { most: 100_000_000, unit: 'lines or rows', remedy: FEWER_ROWS },
  columns: { most: 100_000, unit: 'columns', remedy: 'Keep only the columns that matter.' },
  cells: { most: 500_000_000, unit: 'cells', remedy: FEWER_ROWS },
  sheetCells: {
    most: 50_000_000,
    unit: 'cells',
    remedy: 'Delete any stray cell far from the table, or save the sheet as CSV.',
  },
  /** A `Map` holds little more. */
  levels: { most: 16_000_000, unit: 'distinct texts', remedy: 'Leave that column out.' },
  nesting: {
    most: 100,
    unit: 'levels of nesting',
    remedy: 'Flatten it, or check that it is the right file.',
  },
  outputs: { most: 100_000, unit: 'outputs', remedy: WRONG_FILE },
  treeDepth: { most: 2000, unit: 'levels', remedy: 'Train the model with a limit on depth.' },
  operatorDepth: {
    most: 2000,
    unit: 'operators in a row',
    remedy: 'Export it without unrolling its loops.',
  },
  graphNodes: { most: 5000, unit: 'nodes', remedy: 'Gather columns into groups.' },
  graphEdges: { most: 50_000, unit: 'edges', remedy: 'Gather columns into groups.' },
  /** Decoding takes some 30 bytes a pixel. */
  pixels: { most: 52_000_000, unit: 'pixels', remedy: 'Save it at a smaller size.' },
} satisfies Record<string, Limit>;

export type LimitName = keyof typeof LIMITS;

/** `subject` ends in a verb, such as `"a.csv" has`. Counting may stop at the limit, so no amount is given. */
export function pastLimit(name: LimitName, subject: string): string {
  const { most, unit, remedy } = LIMITS[name];
  return `${subject} more than ${most.toLocaleString('en-US')} ${unit}, which is the most that Attrix reads. ${remedy}`;
}

export function checkLimit(name: LimitName, amount: number, subject: string): void {
  if (amount > LIMITS[name].most) throw new InputError(pastLimit(name, subject));
}

export function checkTableSize(subject: string, rows: number, columns: number): void {
  checkLimit('columns', columns, subject);
  checkLimit('cells', rows * columns, subject);
}

/** Parsers and printers of JSON and DOT call themselves for each bracket. Those in quotes do not count. */
export function checkNesting(text: string, subject: string): void {
  let depth = 0;
  let isQuoted = false;
  for (let at = 0; at < text.length; at++) {
    const sign = text[at];
    if (sign === '\\') at++;
    else if (sign === '"') isQuoted = !isQuoted;
    else if (isQuoted) continue;
    else if (sign === '[' || sign === '{') checkLimit('nesting', ++depth, subject);
    else if (sign === ']' || sign === '}') depth = Math.max(0, depth - 1);
  }
}
