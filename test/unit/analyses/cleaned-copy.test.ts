import { expect, test } from 'vitest';
import { UNWATCHED } from '../../../src/analyses/job';
import { Loader } from '../../../src/analyses/loader';
import { writeCleanedCopy } from '../../../src/analyses/value/rows/cleaned-copy';
import { readTable } from '../../../src/data/read-table';
import { cellText } from '../../../src/data/table';
import { range } from '../../../src/math/vectors';
import { scratchFolder } from '../../support/cli';

const file = scratchFolder();
const cellsOf = ({ columns, rowCount }) => [
  columns.map(({ name }) => name),
  ...range(rowCount).map((row) => columns.map((column) => cellText(column, row))),
];

test.each(['people.parquet', 'people.xlsx', 'report.xlsx'])(
  'a copy of %s holds its other rows as CSV',
  async (name) => {
    const study = { data: `test/fixtures/tables/${name}`, options: {} };
    await writeCleanedCopy({ study, rows: [1], file: file('copy.csv') }, new Loader(), UNWATCHED);
    expect(cellsOf(await readTable(file('copy.csv')))).toEqual(
      cellsOf(await readTable(study.data)).toSpliced(2, 1),
    );
  },
);

test('a copy that would round keys is refused', async () => {
  const columns = [{ name: 'key', kind: 'number', values: Float64Array.of(1, 2 ** 60) }];
  const loader = { table: async () => ({ name: 'keys.parquet', rowCount: 2, columns }) };
  const order = { study: { data: 'keys.parquet', options: {} }, rows: [0], file: file('keys.csv') };
  await expect(writeCleanedCopy(order, loader, UNWATCHED)).rejects.toThrow(/would round .* "key"/);
});
