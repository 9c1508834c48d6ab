import type { ColumnMetaData, Compressors, DecodedArray, FileMetaData, ParquetScan } from 'hyparquet';
import { sum } from '../math/vectors';
import { InputError, messageOf } from '../protocol/errors';
import { checkLimit, checkTableSize } from '../protocol/limits';
import type { Reading } from '../protocol/reading';
import { quote } from '../protocol/words';
import { ColumnBuilder, fillColumns } from './column-builder';
import { columnNames } from './column-names';
import { type Notation, notationOf } from './notation';
import { takeOverDecimals } from './parquet-decimals';
import type { Column, Table } from './table';
import { addCell, hasTimeOfDay } from './typed-cells';

const SMALL_PAGE_BYTES = 1 << 26;

function chunksOf({ row_groups: groups }: FileMetaData): ColumnMetaData[] {
  return groups.flatMap((group) => group.columns.flatMap((chunk) => chunk.meta_data ?? []));
}

/** A plain row count is listed as an object and has no column. */
function pandasIndex(metadata: FileMetaData): string[] {
  const note = metadata.key_value_metadata?.find(({ key }) => key === 'pandas')?.value ?? '{}';
  try {
    const { index_columns: entries = [] } = JSON.parse(note) as { index_columns?: unknown[] };
    return entries.filter((entry) => typeof entry === 'string').map((entry) => entry.trim());
  } catch {
    // The columns are sound without this note.
    return [];
  }
}

/** By what the file says of itself, since a few bytes of runs can stand for any number of cells. */
function checkSize(name: string, metadata: FileMetaData, columns: number): void {
  const [rows, chunks] = [Number(metadata.num_rows), chunksOf(metadata)];
  checkTableSize(`${quote(name)} has`, rows, columns);
  checkLimit('lines', rows, `${quote(name)} has`);
  // Lists hold more values than there are rows.
  checkLimit('cells', sum(chunks.map((chunk) => Number(chunk.num_values))), `${quote(name)} has`);
  for (const { total_uncompressed_size: size } of chunks)
    checkLimit('file', Number(size), `A column of ${quote(name)} unpacks to`);
}

/** LZ4 trips over the empty dictionary of a column of nulls, and a damaged page may claim gigabytes. */
function guarded(compressors: Compressors, metadata: FileMetaData): Compressors {
  const largest = chunksOf(metadata).reduce(
    (most, chunk) => Math.max(most, Number(chunk.total_uncompressed_size)),
    0,
  );
  const entries = Object.entries(compressors).map(([codec, unpack]) => [
    codec,
    (packed: Uint8Array, size: number): Uint8Array => {
      // Not every writer counts a column's bytes with care, so small pages pass.
      if (size > Math.max(largest, SMALL_PAGE_BYTES)) throw new Error('a page is larger than its column');
      return size === 0 ? new Uint8Array() : unpack(packed, size);
    },
  ]);
  return Object.fromEntries(entries) as Compressors;
}

/** A column of the file. `convert` finishes what the library leaves to us. */
interface Field {
  key: string;
  name: string;
  convert?: (cell: unknown) => unknown;
}

async function readColumn(
  scan: ParquetScan,
  { key, name, convert }: Field,
  notation: Notation,
): Promise<Column> {
  const rowCount = Number(scan.metadata.num_rows);
  const chunks: DecodedArray[] = [];
  for (const range of scan.ranges) chunks.push(await scan.readColumn({ ...range, column: key }));
  if (chunks.reduce((sum, chunk) => sum + chunk.length, 0) !== rowCount) {
    throw new Error(`column ${quote(name)} does not have a value for each row`);
  }
  const withTime = chunks.some((chunk) => Array.isArray(chunk) && chunk.some(hasTimeOfDay));
  const builder = new ColumnBuilder(rowCount, notation);
  fillColumns([builder], () => {
    for (const chunk of chunks)
      for (let at = 0; at < chunk.length; at++)
        addCell(builder, convert ? convert(chunk[at]) : chunk[at], withTime);
  });
  return builder.finish(name);
}

export async function readParquet(name: string, bytes: Buffer, reading: Reading): Promise<Table> {
  const { parquetMetadataAsync, parquetScan, parquetSchema } = await import('hyparquet');
  const { compressors } = await import('hyparquet-compressors');
  const file = {
    byteLength: bytes.length,
    slice: (start: number, end?: number) => new Uint8Array(bytes.subarray(start, end)).buffer,
  };
  try {
    const metadata = await parquetMetadataAsync(file);
    const elements = parquetSchema(metadata).children.map(({ element }) => element);
    checkSize(name, metadata, elements.length);
    const names = columnNames(
      quote(name),
      elements.map((element) => element.name),
    );
    const fields = elements.map((element, at) => ({
      key: element.name,
      name: names[at],
      convert: takeOverDecimals(element),
    }));
    const scan = await parquetScan({ file, metadata, compressors: guarded(compressors, metadata) });
    const columns: Column[] = [];
    // One at a time, so that only one column is ever held as JavaScript values.
    for (const field of fields) columns.push(await readColumn(scan, field, notationOf(reading)));
    const rowCount = Number(scan.metadata.num_rows);
    return { name, rowCount, columns, indexColumns: pandasIndex(scan.metadata), warnings: [] };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${quote(name)} is cut short, damaged or not a Parquet file (${messageOf(error)}). Save or copy it again.`,
      { cause: error },
    );
  }
}
