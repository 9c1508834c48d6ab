import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readTable } from '../../../src/data/read-table';
import { scratchFolder } from '../../support/cli';
import { cellsOf, fixture } from './scratch';

const scratch = scratchFolder();
const latin = (text) => Buffer.from(text, 'latin1');

test.each([
  ['a,b\n"1,200",0.5\n950,1\n', {}, { a: [1200, 950] }, /read as thousands.*--decimal/],
  ['a,b\n"1,200",0.5\n', { decimal: 'point' }, { a: [1200] }],
  ['a,b\n"1,2",1\n', {}, { a: ['1,2'] }, /"a" was read as text.*--decimal/],
  ['a,b\n"1,2",1\n', { decimal: 'comma' }, { a: [1.2] }],
  ['a,b\n1,234\n', { decimal: 'comma' }, { a: [1], b: [234] }],
  ['a\tb\n53.500\t1\n', {}, { a: [53.5] }, /with a decimal point.*--decimal/],
  ['a;b\n0.5;1,5\n', { decimal: 'comma' }, { a: ['0.5'], b: [1.5] }, /"a" was read as text/],
  ['a,b\n0.5,1.234\n', { decimal: 'comma', delimiter: 'semicolon' }, { b: [1.234] }],
  ['a\n1,5\n2,5\n', { delimiter: 'semicolon' }, { a: [1.5, 2.5] }],
  ['"a" "b"\n"1" "x  y" 2\n', { delimiter: 'space' }, { a: ['x  y'], b: [2] }, /row names/],
  ['a,b\n$5,1\n', {}, { a: ['$5'] }, /without units/],
  ['a,b\nn.a.,x\n.,-\n1,n.a.\n', { missing: ['-'] }, { a: [null, null, 1], b: ['x', null, 'n.a.'] }],
  ['a\n9007199254740992\n9007199254740993\n', {}, { a: [2 ** 53, 2 ** 53] }, /too long to be told apart/],
  ['Title\nx,y\n', { header: false, skipLines: 1 }, { 0: ['x'], 1: ['y'] }],
  [latin('a\n\xa3\xf3d\x9f\n'), { encoding: 'windows-1250' }, { a: ['Łódź'] }],
  [latin('a\n\x93\x8c\x8b\x9e\n'), { encoding: 'shift_jis' }, { a: ['東京'] }],
  ['a\nŁódź\n', { encoding: 'windows-1251' }, { a: ['Łódź'] }],
])('%j with %j', async (content, reading, cells, warning?: RegExp) => {
  const table = await readTable(scratch('data.csv', content), reading);
  expect(cellsOf(table)).toMatchObject(cells);
  expect(table.warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
});

test('a code for missing values counts in formats with types too', async () => {
  for (const name of ['people.parquet', 'people.xlsx', 'people.jsonl']) {
    const { age, size } = cellsOf(await readTable(fixture(name), { missing: ['-7', 'large'] }));
    expect([age, size]).toEqual([
      [39, 50, null, 0],
      ['small', null, 'small', '?'],
    ]);
  }
});

test('numbers that a sheet holds as text are read beside its true numbers', async () => {
  const table = await readTable(fixture('typed-in.xlsx'));
  expect([cellsOf(table), table.warnings]).toEqual([{ price: [1234.5, 1.234] }, []]);
});

test.each([
  ['a.csv', latin('a\n\xe9\n'), { encoding: 'klingon' }, /no code page that Attrix knows.*windows-1250/],
  ['a.csv', latin('a\n\x93\n'), { encoding: 'shift_jis' }, /some of its bytes are no letter/],
  ['a.xlsx', readFileSync(fixture('report.xlsx')), { sheet: 'New' }, /no sheet "New".*"Data" and "Old"/],
])('a wrong choice for %s is refused', async (name, content, reading, message) => {
  await expect(readTable(scratch(name, content), reading)).rejects.toThrow(message);
});
