import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { Compressors, DecodedArray, FileMetaData, ParquetScan } from 'hyparquet';
import { InputError, messageOf } from '../../protocol/errors';
import type { Reading } from '../../protocol/study/reading';
import { quote } from '../../protocol/words';
import { ColumnBuilder, fillColumns } from '../columns/builder';
import { columnNames } from '../columns/names';
import { type Notation, notationOf } from '../columns/notation';
import { checkParquet } from './checks';
import { takeOverDecimals } from './decimals';
import type { Column, Table } from '../table';
import { addCell, hasTimeOfDay } from '../columns/typed-cells';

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

/** Node's decoders where it has them, because the library's Brotli may never finish a damaged page. */
const OF_NODE: Compressors = {
  GZIP: (packed, size) => gunzipSync(packed, { maxOutputLength: size }),
  BROTLI: (packed, size) => brotliDecompressSync(packed, { maxOutputLength: size }),
};

function decodersFrom(compressors: Compressors): Compressors {
  const entries = Object.entries({ ...compressors, ...OF_NODE }).map(([codec, unpack]) => [
    codec,
    // LZ4 trips over a page of no bytes, such as the dictionary of a column of nulls. The copy aligns the bytes.
    (packed: Uint8Array, size: number): Uint8Array => new Uint8Array(size === 0 ? [] : unpack(packed, size)),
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
    await checkParquet(name, bytes, metadata, elements.length);
    const names = columnNames(
      quote(name),
      elements.map((element) => element.name),
    );
    const fields = elements.map((element, at) => ({
      key: element.name,
      name: names[at],
      convert: takeOverDecimals(element),
    }));
    const scan = await parquetScan({ file, metadata, compressors: decodersFrom(compressors) });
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
