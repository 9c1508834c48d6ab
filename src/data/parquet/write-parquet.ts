import type { SchemaElement } from 'hyparquet';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';

type Cell = string | number | null;

/** A group of rows is held in memory until it is written. */
const GROUP_CELLS = 1 << 20;

/** The bytes of a Parquet file, a group of rows at a time. The first row decides which columns hold text. */
export function* parquetPieces(header: string[], rows: Iterable<Cell[]>): Iterable<Uint8Array> {
  const names = distinctNames(header);
  const bytes = new ByteWriter();
  let writer: ParquetWriter | undefined;
  for (const columns of inGroups(rows, header.length)) {
    const types = columns.map(([first], at) => typeOf(names[at], first));
    writer ??= new ParquetWriter({
      writer: bytes,
      schema: [
        { name: 'root', num_children: names.length },
        ...names.map((name, at) => ({ name, repetition_type: 'OPTIONAL' as const, ...types[at] })),
      ],
    });
    // Attributions hardly repeat, so a dictionary would only cost time.
    const columnData = columns.map((data, at) => ({ name: names[at], data, encoding: 'PLAIN' as const }));
    void writer.write({ columnData, rowGroupSize: GROUP_CELLS });
    yield new Uint8Array(bytes.getBuffer());
    bytes.index = 0;
  }
  void writer?.finish();
  yield bytes.getBytes();
}

function typeOf(name: string, cell: Cell): Pick<SchemaElement, 'type' | 'converted_type'> {
  if (typeof cell === 'string') return { type: 'BYTE_ARRAY', converted_type: 'UTF8' };
  return { type: name === 'row' ? 'INT32' : 'DOUBLE' };
}

/** Readers refuse a repeated name, as when a feature is called "prediction". It gets the suffix of pandas. */
function distinctNames(header: string[]): string[] {
  const taken = new Set<string>();
  for (const name of header) {
    let free = name;
    for (let copy = 1; taken.has(free) || (free !== name && header.includes(free)); copy++)
      free = `${name}.${copy}`;
    taken.add(free);
  }
  return [...taken];
}

/** The columns of each group. There is always a group, so that an empty table has its header. */
function* inGroups(rows: Iterable<Cell[]>, width: number): Iterable<Cell[][]> {
  const fresh = (): Cell[][] => Array.from({ length: width }, () => []);
  let columns = fresh();
  for (const row of rows) {
    if (columns[0].length * width >= GROUP_CELLS) {
      yield columns;
      columns = fresh();
    }
    for (let at = 0; at < width; at++) columns[at].push(row[at]);
  }
  yield columns;
}
