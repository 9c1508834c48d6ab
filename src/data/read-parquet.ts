import type { DecodedArray, FileMetaData, ParquetScan } from 'hyparquet';
import { sum } from '../math/vectors';
import { InputError, messageOf } from '../protocol/errors';
import { checkLimit, checkTableSize } from '../protocol/limits';
import type { Reading } from '../protocol/reading';
import { quote } from '../protocol/words';
import { ColumnBuilder, fillColumns } from './column-builder';
import { columnNames } from './column-names';
import { type Notation, notationOf } from './notation';
import type { Column, Table } from './table';
import { addCell, hasTimeOfDay } from './typed-cells';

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
function checkSize(
  name: string,
  { num_rows: rows, row_groups: groups }: FileMetaData,
  columns: number,
): void {
  const chunks = groups.flatMap((group) => group.columns.flatMap((chunk) => chunk.meta_data ?? []));
  checkTableSize(`${quote(name)} has`, Number(rows), columns);
  checkLimit('lines', Number(rows), `${quote(name)} has`);
  // Lists hold more values than there are rows.
  checkLimit('cells', sum(chunks.map((chunk) => Number(chunk.num_values))), `${quote(name)} has`);
  for (const { total_uncompressed_size: size } of chunks)
    checkLimit('file', Number(size), `A column of ${quote(name)} unpacks to`);
}

async function readColumn(
  scan: ParquetScan,
  field: string,
  name: string,
  notation: Notation,
): Promise<Column> {
  const rowCount = Number(scan.metadata.num_rows);
  const chunks: DecodedArray[] = [];
  for (const range of scan.ranges) chunks.push(await scan.readColumn({ ...range, column: field }));
  if (chunks.reduce((sum, chunk) => sum + chunk.length, 0) !== rowCount) {
    throw new Error(`column ${quote(name)} does not have a value for each row`);
  }
  const withTime = chunks.some((chunk) => Array.isArray(chunk) && chunk.some(hasTimeOfDay));
  const builder = new ColumnBuilder(rowCount, notation);
  fillColumns([builder], () => {
    for (const chunk of chunks)
      for (let at = 0; at < chunk.length; at++) addCell(builder, chunk[at], withTime);
  });
  return builder.finish(name);
}

export async function readParquet(name: string, bytes: Buffer, reading: Reading): Promise<Table> {
  const { parquetScan, parquetSchema } = await import('hyparquet');
  const { compressors } = await import('hyparquet-compressors');
  const file = {
    byteLength: bytes.length,
    slice: (start: number, end?: number) => new Uint8Array(bytes.subarray(start, end)).buffer,
  };
  try {
    const scan = await parquetScan({ file, compressors });
    const fields = parquetSchema(scan.metadata).children.map(({ element }) => element.name);
    checkSize(name, scan.metadata, fields.length);
    const names = columnNames(quote(name), fields);
    const columns: Column[] = [];
    // One at a time, so that only one column is ever held as JavaScript values.
    for (const [at, field] of fields.entries())
      columns.push(await readColumn(scan, field, names[at], notationOf(reading)));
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
