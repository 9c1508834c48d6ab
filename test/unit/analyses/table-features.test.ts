import { expect, test } from 'vitest';
import { readFeatures, readTarget } from '../../../src/analyses/setup/table-features';
import { readTable } from '../../../src/data/read-table';
import { scratchFolder } from '../../support/cli';

const file = scratchFolder();
const tables = (...texts) => Promise.all(texts.map((text, at) => readTable(file(`${at}.csv`, text))));

test('categories get one code in all tables, whatever the order of rows and columns', async () => {
  const both = await tables('town,size,y\nUlm,1.5,a\nAalen,,b\n', 'y,size,town\nb,2,Bonn\nb,3,Ulm\na,4,\n');
  const { players, columns, rows } = readFeatures(both, { target: 'y' });
  expect(players.map(({ name }) => name)).toEqual(['town', 'size']);
  expect(columns[0].levels).toEqual(['Aalen', 'Bonn', 'Ulm']);
  expect(rows.map(({ cells }) => [...cells])).toEqual([
    [2, 1.5, 0, NaN],
    [1, 2, 2, 3, NaN, 4],
  ]);
});

test('so do categories of which only some are numbers', async () => {
  const orders = ['2 10 1a', '10 1a 2', '1a 2 10'].map((labels) => `flat\n${labels.replaceAll(' ', '\n')}\n`);
  const found = (await tables(...orders)).map((table) => readFeatures([table], {}).columns[0].levels);
  expect(found).toEqual([found[0], found[0], found[0]]);
});

test.each([
  ['y,x\n1,0\n2,0\n3,0\n', undefined, 'regression', undefined],
  ['y,x\n1,0\n2,0\n10,0\n', 'classification', 'classification', ['1', '2', '10']],
  ['y,x\n1,0\n0,0\n1.0,0\n', undefined, 'classification', ['0', '1']],
  ['y,x\n1,0\n0,0\n', 'regression', 'regression', undefined],
])('the target %j with task %s is read for %s', async (text, given, task, levels) => {
  const target = readTarget(await tables(text), 'y', given);
  expect([target.task, target.levels]).toEqual([task, levels]);
});

test('a column of numbers in one table and of text in the other is refused', async () => {
  const numbers = Array.from({ length: 200 }, (_, at) => `${at / 8},1`).join('\n');
  const both = await tables(`x,y\n${numbers}\n`, 'x,y\nlow,1\nhigh,2\n');
  expect(() => readFeatures(both, {})).toThrow('"x" holds numbers in 0.csv, but text such as "low" in 1.csv');
});
