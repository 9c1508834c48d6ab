import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import path from 'node:path';
import { readInputFile, writeAtomically } from '../../../data/files';
import { cellText, type Table } from '../../../data/table';
import { unpack } from '../../../data/unpack';
import { csvLines } from '../../../data/csv/write-csv';
import { InputError } from '../../../protocol/errors';
import type { Study } from '../../../protocol/options/options';
import { filesOf } from '../../../protocol/study/sources';
import type { CleanedCopyOrder } from '../../../protocol/results/row-values';
import { copyEnding, GZIP_ENDING, valuedFiles } from '../../../protocol/study/valued-files';
import { listOf, quote } from '../../../protocol/words';
import type { Job } from '../../job';
import type { Loader } from '../../setup/loader';
import { checkDestination } from '../../output/save';

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

/** Refuses a name that belongs to an input, or that promises another format than the copy has. */
export async function checkCopy(study: Study, file: string): Promise<void> {
  await checkDestination(file, filesOf(study));
  const { training } = valuedFiles(study);
  const ending = copyEnding(training);
  if (!file.replace(GZIP_ENDING, '').toLowerCase().endsWith(ending))
    throw new InputError(
      `A cleaned copy of ${path.basename(training)} is a ${ending} file. End "${file}" in ${ending}.`,
    );
}

/** Copies the training table without some rows. A text file keeps all its other bytes; Parquet and xlsx become CSV. */
export async function writeCleanedCopy(
  { study, rows, file }: CleanedCopyOrder,
  loader: Loader,
  job: Job,
): Promise<void> {
  await checkCopy(study, file);
  const { training } = valuedFiles(study);
  const table = await loader.table(training, study);
  const removed = new Set(rows);
  const bytes = table.lines
    ? withoutRows(await unpack(table.name, await readInputFile(training)), table.lines, removed)
    : await asCsv(table, removed, job);
  await job.checkpoint();
  await writeAtomically(file, GZIP_ENDING.test(file) ? await promisify(gzip)(bytes) : bytes);
}

/** CSV marks text that a spreadsheet would run with an apostrophe, which a training script then reads as part of it. */
export function copyWarnings({ lines, columns, name }: Table): string[] {
  const isMarked = (text: string): boolean =>
    /^"?'/.test([...csvLines([text], [])][0]) && !text.startsWith("'");
  const marked = lines
    ? []
    : columns.filter(({ spelling }) => spelling?.levels.some(isMarked)).map((column) => column.name);
  if (marked.length === 0) return [];
  return [
    `A cleaned copy puts an apostrophe before text in ${listOf(marked, 4)} that a spreadsheet would run as a formula. For an exact copy, save ${name} as CSV and clean that.`,
  ];
}

async function asCsv(table: Table, removed: Set<number>, job: Job): Promise<Buffer> {
  const rounded = table.columns.find(
    ({ spelling, values }) => !spelling && values.some(isRounded) && values.every((value) => !(value % 1)),
  );
  if (rounded)
    throw new InputError(
      `A copy would round the long whole numbers in column ${quote(rounded.name)} of ${table.name}. Save the table as CSV, and clean that.`,
    );
  const header = table.columns.map(({ name }) => name);
  const lines: Buffer[] = [];
  for (const line of csvLines(header, keptCells(table, removed)))
    if (lines.push(Buffer.from(line)) % 1024 === 0) await job.checkpoint();
  return Buffer.concat(lines);
}

/** Keys of 64 bits lose their last digits when they are read as numbers. */
const isRounded = (value: number): boolean =>
  Math.abs(value) > Number.MAX_SAFE_INTEGER && Math.abs(value) <= 2 ** 64;

function* keptCells({ columns, rowCount }: Table, removed: Set<number>): Iterable<string[]> {
  for (let row = 0; row < rowCount; row++)
    if (!removed.has(row)) yield columns.map((column) => cellText(column, row));
}

/** `lines` holds the line on which each row starts. Blank lines after a removed row stay. */
function withoutRows(bytes: Buffer, lines: Uint32Array, removed: Set<number>): Buffer {
  const { starts, isBlank } = findLines(bytes);
  const pieces: Buffer[] = [];
  let from = 0;
  for (const row of [...removed].sort((a, b) => a - b)) {
    let end = lines[row + 1];
    while (isBlank[end - 1]) end--;
    pieces.push(bytes.subarray(from, starts[lines[row]]));
    from = starts[end] ?? bytes.length;
  }
  return Buffer.concat([...pieces, bytes.subarray(from)]);
}

/** Counts lines as the readers do: each ends in LF, CR or both. A byte-order mark is no part of the first. */
function findLines(bytes: Buffer): { starts: number[]; isBlank: boolean[] } {
  // The readers let only UTF-16 hold zero bytes, which are the high halves of its Latin letters.
  const size = bytes.includes(0) ? 2 : 1;
  const high = bytes[0] === 0xff ? 1 : bytes[0] === 0xfe ? 0 : bytes.indexOf(0) % 2;
  const unitAt = (at: number): number =>
    size === 1 ? bytes[at] : (bytes[at + high] << 8) | bytes[at + 1 - high];
  const mark = unitAt(0) === 0xfeff ? 2 : bytes.toString('utf8', 0, 3) === '\ufeff' ? 3 : 0;
  const starts = [mark];
  const isBlank = [true];
  for (let at = mark; at < bytes.length; at += size) {
    const unit = unitAt(at);
    if (unit === LINE_FEED || (unit === CARRIAGE_RETURN && unitAt(at + size) !== LINE_FEED)) {
      starts.push(at + size);
      isBlank.push(true);
    } else if (unit > 0x20) isBlank[isBlank.length - 1] = false;
  }
  return { starts, isBlank };
}
