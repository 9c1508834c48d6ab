/** The library trusts a file's counts and sizes, so a damaged one could keep it busy for ever or fill the memory. */
import type { ColumnMetaData, FileMetaData } from 'hyparquet';
import { sum } from '../../math/vectors';
import { checkLimit, checkTableSize } from '../../protocol/limits';
import { quote } from '../../protocol/words';

/** Not every writer counts a column's bytes with care, so pages up to this size pass. */
const SMALL_PAGE_BYTES = 1 << 26;

/** Refuses a file past the limits with an `InputError`, and a damaged one with its cause. */
export async function checkParquet(
  name: string,
  bytes: Buffer,
  metadata: FileMetaData,
  columns: number,
): Promise<void> {
  const rows = Number(metadata.num_rows);
  const chunks = metadata.row_groups.flatMap((group) =>
    group.columns.flatMap((chunk) => chunk.meta_data ?? []),
  );
  checkTableSize(`${quote(name)} has`, rows, columns);
  checkLimit('lines', rows, `${quote(name)} has`);
  // Lists hold more values than there are rows.
  checkLimit('cells', sum(chunks.map((chunk) => Number(chunk.num_values))), `${quote(name)} has`);
  for (const chunk of chunks) {
    checkLimit('file', Number(chunk.total_uncompressed_size), `A column of ${quote(name)} unpacks to`);
    await checkPages(bytes, chunk);
  }
}

async function checkPages(bytes: Buffer, chunk: ColumnMetaData): Promise<void> {
  const { parquetHeader } = await import('hyparquet/src/column.js');
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const pages = bytes.subarray(start, start + Number(chunk.total_compressed_size));
  const reader = { view: new DataView(pages.buffer, pages.byteOffset, pages.length), offset: 0 };
  const isUpTo = (count: number | undefined, most: number): boolean =>
    Number.isInteger(count) && count! >= 0 && count! <= most;
  // What follows the last value is not read.
  for (let left = Number(chunk.num_values); left > 0 && reader.offset < pages.length - 1;) {
    const header = parquetHeader(reader);
    const {
      compressed_page_size: packed,
      uncompressed_page_size: size,
      data_page_header_v2: second,
    } = header;
    const isDictionary = header.type === 'DICTIONARY_PAGE';
    const values = (isDictionary ? header.dictionary_page_header : (second ?? header.data_page_header))
      ?.num_values;
    const isSound =
      isUpTo(packed, pages.length - reader.offset) &&
      isUpTo(size, Math.max(SMALL_PAGE_BYTES, Number(chunk.total_uncompressed_size))) &&
      isUpTo(values, isDictionary ? 8 * size : left) &&
      (!second ||
        (isUpTo(second.num_nulls, second.num_values) &&
          isUpTo(second.definition_levels_byte_length + second.repetition_levels_byte_length, packed)));
    if (!isSound) throw new Error(`a page of column ${quote(chunk.path_in_schema[0])} does not fit into it`);
    reader.offset += packed;
    if (!isDictionary) left -= values!;
  }
}
