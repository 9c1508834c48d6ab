import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { expect, test } from 'vitest';
import { parquetPieces } from '../../../src/data/parquet/write-parquet';
import { range } from '../../../src/math/vectors';

const written = (header, rows) => new Uint8Array(Buffer.concat([...parquetPieces(header, rows)])).buffer;

test('numbers, gaps and text come back as they were', async () => {
  const rows = [
    [7, 0.1 + 0.2, '=é😀'],
    [2, null, ''],
    [0, -1e-300, 'x'],
  ];
  const read = await parquetReadObjects({ file: written(['row', 'a.b (R²)', 'word'], rows) });
  expect(read).toEqual(rows.map(([row, value, word]) => ({ row, 'a.b (R²)': value, word })));
});

test('a repeated name gets a suffix that no other column has', async () => {
  const file = written(['row', 'row', 'row.1'], [[1, 0.5, 0.25]]);
  expect(await parquetReadObjects({ file })).toEqual([{ row: 1, 'row.2': 0.5, 'row.1': 0.25 }]);
});

test('a large table is written in groups, each before the rest is asked for', async () => {
  const header = range(512).map((column) => `c${column}`);
  let asked = 0;
  function* rows() {
    while (asked < 2100) yield new Array(header.length).fill(asked++);
  }
  const askedAtEachPiece = [];
  const pieces = Array.from(parquetPieces(header, rows()), (piece) => (askedAtEachPiece.push(asked), piece));
  expect(askedAtEachPiece[0]).toBeLessThan(2100);
  const file = new Uint8Array(Buffer.concat(pieces)).buffer;
  expect(parquetMetadata(file).row_groups).toHaveLength(2);
  expect(await parquetReadObjects({ file, columns: ['c511'] })).toEqual(
    range(2100).map((c511) => ({ c511 })),
  );
});
