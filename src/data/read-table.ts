import { createReadStream } from 'node:fs';
import { basename, extname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { InputError } from '../protocol/errors';
import type { Reading } from '../protocol/study/reading';
import { quote } from '../protocol/words';
import { categoryWarnings } from './columns/category-warnings';
import { findIndexColumns } from './columns/names';
import { readCsv } from './csv/read-csv';
import { readJsonl } from './read-jsonl';
import { readParquet } from './parquet/read-parquet';
import { readXlsx } from './excel/read-xlsx';
import type { Table } from './table';
import { readLimitedFile } from './text/text';
import { isGzip, unpack } from './unpack';

interface Format {
  extensions: string[];
  /** The first bytes of a binary format. Text formats have none, and may be gzipped. */
  signature?: string;
  read(name: string, bytes: Buffer, reading: Reading): Table | Promise<Table>;
}

const FORMATS: Format[] = [
  { extensions: ['.csv', '.txt'], read: (name, bytes, reading) => readCsv(name, bytes, reading, ',') },
  { extensions: ['.tsv', '.tab'], read: (name, bytes, reading) => readCsv(name, bytes, reading, '\t') },
  { extensions: ['.jsonl', '.ndjson'], read: readJsonl },
  { extensions: ['.parquet', '.pq'], signature: 'PAR1\x15', read: readParquet },
  { extensions: ['.xlsx'], signature: 'PK\x03\x04', read: readXlsx },
];
const GIT_LFS_SIGNATURE = 'version https://git-lfs';
const TOP_BYTES = 1 << 17;

const TABLE_EXTENSIONS: readonly string[] = FORMATS.flatMap(({ extensions }) => extensions);

function startsWith(bytes: Buffer, signature: string): boolean {
  return bytes.toString('latin1', 0, signature.length) === signature;
}

function formatOf(name: string): Format {
  const extension = extname(name.toLowerCase().replace(/\.gz(ip)?$/, ''));
  const format = FORMATS.find(({ extensions }) => extensions.includes(extension));
  if (format) return format;
  throw new InputError(
    `Cannot tell from its extension how to read ${quote(name)} as a table. ` +
      `Save it as one of ${TABLE_EXTENSIONS.join(', ')}; text formats may add .gz.`,
  );
}

function checkContent(name: string, bytes: Buffer, format: Format): void {
  if (startsWith(bytes, GIT_LFS_SIGNATURE)) {
    throw new InputError(`${quote(name)} is only a Git LFS pointer. Run "git lfs pull" to fetch the table.`);
  }
  const actual = FORMATS.find(({ signature }) => signature && startsWith(bytes, signature));
  if (actual && actual !== format) {
    const [extension] = actual.extensions;
    throw new InputError(
      `${quote(name)} looks like a ${extension} file. If it is one, give it that extension.`,
    );
  }
}

/** Reads a table in the format that its extension names. Any fault in the file is an `InputError`. */
export async function readTable(path: string, reading: Reading = {}): Promise<Table> {
  const name = basename(path);
  const file = await readLimitedFile(path, 'file');
  const format = formatOf(name);
  const bytes = await unpack(name, file);
  checkContent(name, bytes, format);
  const table = await format.read(name, bytes, reading);
  if (table.rowCount === 0 || table.columns.length === 0) {
    throw new InputError(
      `${quote(name)} has no rows of data. Choose a table with a header and at least one row.`,
    );
  }
  const { indexColumns, warnings } = findIndexColumns(name, table.columns, table.indexColumns);
  const doubts = table.columns.flatMap((column) => categoryWarnings(name, column));
  return { ...table, indexColumns, warnings: [...table.warnings, ...warnings, ...doubts] };
}

/** The first rows of a text file, however long it is. Undefined where only the whole file can be read. */
export async function readTableTop(path: string, reading: Reading = {}): Promise<Table | undefined> {
  const name = basename(path);
  const format = formatOf(name);
  if (format.signature) return undefined;
  try {
    const top = await buffer(createReadStream(path, { end: TOP_BYTES - 1 }));
    if (isGzip(top)) return undefined;
    return await format.read(
      name,
      top.length < TOP_BYTES ? top : top.subarray(0, top.lastIndexOf('\n') + 1),
      reading,
    );
  } catch {
    // The cut may have split a quoted cell. A true fault shows again when all is read.
    return undefined;
  }
}
