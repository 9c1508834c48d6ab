import { expect, it } from 'vitest';
import { MOST_SPELLINGS } from '../../../src/data/columns/builder';
import { cellText, type Table } from '../../../src/data/table';
import { type Cells, cellsOf, readContent } from './scratch';

function readColumn(cells: readonly string[]): Promise<Table> {
  return readContent(`x,id\n${cells.map((cell, row) => `${cell},${row}\n`).join('')}`);
}

const cases: [string[], Cells[string]][] = [
  [
    ['1', '+.5', '1E3', ' 2 ', '−3', 'inf', '-Infinity'],
    [1, 0.5, 1000, 2, -3, Infinity, -Infinity],
  ],
  [
    ['1', '', ' ', 'NA', 'nan', '?'],
    [1, null, null, null, null, null],
  ],
  [
    ['TRUE', 'false', '?', 'None'],
    [true, false, null, null],
  ],
  [
    ['a', '?', 'None', ''],
    ['a', '?', null, null],
  ],
  [
    ['True', '1'],
    ['True', '1'],
  ],
  [
    ['1', '0x10'],
    ['1', '0x10'],
  ],
  [
    ['1', '0b1'],
    ['1', '0b1'],
  ],
  [
    ['1', '1_000'],
    ['1', '1_000'],
  ],
];
it.each(cases)('reads %j as %j', async (cells, expected) => {
  expect(cellsOf(await readColumn(cells)).x).toEqual(expected);
});

it('keeps the spelling of missing categories and of numbers', async () => {
  const [category] = (await readColumn(['a', 'None', ''])).columns;
  expect(category.spelling).toEqual({ codes: Int32Array.of(0, 1, -1), levels: ['a', 'None'] });
  const [number] = (await readColumn(['01234'])).columns;
  expect([number.values[0], cellText(number, 0)]).toEqual([1234, '01234']);
});

const many = Array.from({ length: MOST_SPELLINGS + 50 }, (_, row) => `0${row}.50`);

it('drops the spelling of many distinct numbers', async () => {
  const table = await readColumn(['NA', ...many, '?']);
  expect(table.columns[0].spelling).toBeUndefined();
  expect(cellsOf(table).x).toEqual([null, ...many.map((_, row) => row + 0.5), null]);
});

it('recovers every spelling when text follows many numbers', async () => {
  const cells = [...many, 'late', '7'];
  expect(cellsOf(await readColumn(cells))).toEqual({ x: cells, id: cells.map((_, row) => row) });
  const rows = cells.map((x) => JSON.stringify(x === 'late' ? { x, y: 1 } : { x }));
  const fromJson = cellsOf(await readContent(rows.join('\n'), 'data.jsonl'));
  expect(fromJson).toEqual({ x: cells, y: cells.map((x) => (x === 'late' ? 1 : null)) });
});
