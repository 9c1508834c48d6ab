import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readTable } from '../../../src/data/read-table';
import { cellText } from '../../../src/data/table';
import { type Cells, cellsOf, fixture, readContent } from './scratch';

const people = JSON.parse(readFileSync(fixture('people.json'), 'utf8')) as Cells;

describe('files written by pandas', () => {
  it.each([
    'people.csv',
    'people.csv.gz',
    'people.tsv',
    'people-utf16.txt',
    'people-german.csv',
    'people.jsonl',
    'people.parquet',
    'people.xlsx',
  ])('%s holds the frame', async (name) => {
    const table = await readTable(fixture(name));
    expect(Object.entries(cellsOf(table))).toEqual(Object.entries(people));
    expect(table).toMatchObject({ name, rowCount: 4, indexColumns: [], warnings: [] });
    expect(table.columns[2].spelling?.levels).toEqual(['True', 'False']);
  });

  it.each(['zstd', 'gzip', 'brotli', 'lz4'])('joins Parquet row groups packed with %s', async (codec) => {
    expect(cellsOf(await readTable(fixture(`${codec}.parquet`)))).toEqual({
      age: people.age,
      city: people.city,
    });
  });

  it.each([
    ['index.csv', ['Unnamed: 0'], 0],
    ['index-twice.csv', ['Unnamed: 0.1', 'Unnamed: 0'], 0],
    ['index.xlsx', ['Unnamed: 0'], 0],
    ['index.parquet', ['__index_level_0__'], 0],
    ['index-named.parquet', ['patient'], 0],
    ['index-reset.csv', ['level_0', 'index'], 2],
  ])('finds the index of %s', async (name, indexColumns, warningCount) => {
    const table = await readTable(fixture(name));
    expect(table.indexColumns).toEqual(indexColumns);
    expect(cellsOf(table)).toMatchObject({ x: [1.5, 2.5, 3.5], [indexColumns.at(-1)!]: [7, 3, 9] });
    expect(table.warnings).toHaveLength(warningCount);
  });
});

it('rounds numbers as Python does', async () => {
  const { long, shortest } = cellsOf(await readTable(fixture('hard-numbers.csv')));
  expect(long).toEqual(shortest);
  expect(long.slice(0, 4)).toEqual([2 ** 53, 2 ** 53 + 2, 1, 1 + Number.EPSILON]);
});

it('reads the types of Arrow', async () => {
  const table = await readTable(fixture('types.parquet'));
  expect(cellsOf(table)).toEqual({
    single: [Math.fround(0.1), null],
    limit: [Infinity, -Infinity],
    unsigned: [2 ** 32 - 1, 0],
    long: [2 ** 53, -1],
    price: [0.3, -19.99],
    postcode: [1234, 99999],
    day: ['2020-01-02', null],
    list: ['[1,2]', null],
    struct: ['{"a":1,"b":"x"}', '{"a":null,"b":"y"}'],
  });
  expect(cellText(table.columns[3], 0)).toBe('9007199254740993');
  expect(cellText(table.columns[5], 0)).toBe('01234');
});

it('finds the table in a workbook and says where', async () => {
  const table = await readTable(fixture('report.xlsx'));
  expect(cellsOf(table)).toEqual({ region: ['north', 'south'], sales: [1.5, null] });
  expect(table.warnings).toEqual([expect.stringContaining('sheet "Data"'), expect.stringContaining('row 3')]);
  expect(table.lines).toBeUndefined();
});

describe('JSON Lines', () => {
  it('takes keys that come and go, nested values and the bare NaN of Python', async () => {
    const source = '{"a":NaN,"s":"NaN"}\n\n{"constructor":[1,{"c":2}],"a":-Infinity,"s":"Infinity war"}\n';
    const table = await readContent(source, 'data.jsonl');
    expect(cellsOf(table)).toEqual({
      a: [null, -Infinity],
      s: [null, 'Infinity war'],
      constructor: [null, '[1,{"c":2}]'],
    });
    expect([...table.lines!]).toEqual([0, 2, 3]);
  });

  it('keeps the order of keys that look like numbers', async () => {
    const { columns } = await readContent('{"b":{"z":"}"},"1":2,"0":3}', 'data.ndjson');
    expect(columns.map(({ name }) => name)).toEqual(['b', '1', '0']);
  });
});
