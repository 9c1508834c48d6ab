import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { UNWATCHED } from '../../../src/analyses/job';
import { Loader } from '../../../src/analyses/setup/loader';
import { copyWarnings, writeCleanedCopy } from '../../../src/analyses/value/rows/cleaned-copy';
import { valueEvidence } from '../../../src/analyses/value/rows/evidence';
import { readTable } from '../../../src/data/read-table';
import { cellText } from '../../../src/data/table';
import { auc } from '../../../src/math/metrics';
import { Random } from '../../../src/math/random';
import { range } from '../../../src/math/vectors';
import { attrix, attrixJson, SAMPLE, scratchFolder } from '../../support/cli';

const file = scratchFolder();

/** The label follows the sign of x, but for the first `wrong` rows. */
function table(name, count, wrong = 0) {
  const random = new Random(count);
  const lines = range(count).map((row) => {
    const x = (row % 2 ? 1 : -1) * (1 + random.next());
    const sign = row < wrong ? -x : x;
    return [
      x.toFixed(4),
      ['a', 'b', ''][random.below(3)],
      sign > 0 ? 'up' : 'down',
      (5 * sign).toFixed(2),
    ].join();
  });
  return file(name, ['x,kind,label,amount', ...lines, ''].join('\n'));
}
const [train, valid] = [table('train.csv', 60, 6), table('valid.csv', 90)];
const ROWS = ['value', 'rows', '--data', train, '--features', 'x,kind'];
const CLASSES = [...ROWS, '--validation', valid, '--target', 'label'];
const isRight = range(60).map((row) => Number(row >= 6));

test.each([
  ['label', 'knn', 'neighbours', 'accuracy'],
  ['amount', 'knn', 'boosting', 'r2'],
  ['label', 'permutation', 'neighbours', 'squared-error'],
  ['label', 'truncated', 'neighbours', 'squared-error'],
  ['label', 'leave-one-out', 'logistic', 'cross-entropy'],
  ['amount', 'leave-one-out', 'ridge', 'absolute-error'],
])('wrong labels in %s rank low by %s with %s', async (target, method, learner, metric) => {
  const choices = ['--method', method, '--learner', learner, '--metric', metric, '--permutations', 200];
  const { values, standardErrors, exact } = await attrixJson(
    ...ROWS,
    '--validation',
    valid,
    '--target',
    target,
    ...choices,
  );
  expect(auc(isRight, values).value).toBeGreaterThan(0.85);
  expect(standardErrors.some((error) => error > 0)).toBe(!exact);
});

describe('a small table', () => {
  const xs = [0.5, 9.5, 1.7, 4.1, 7.2, 2.9];
  const labels = [0, 2, 0, 1, 2, 0];
  const valuesFor = (header, rows, judged, ...flags) => {
    const files = [rows, judged].map((lines, at) => file(`small-${at}.csv`, [header, ...lines].join('\n')));
    return attrixJson(
      'value',
      'rows',
      '--data',
      files[0],
      '--validation',
      files[1],
      '--target',
      'y',
      '--neighbours',
      2,
      ...flags,
    );
  };
  // The recursion of Jia et al. for x = 3 and the label 0, where the rows lie in the order 5, 3, 2, 0, 4, 1.
  const truth = [1 / 4, 0, 1 / 4, -1 / 4, 0, 1 / 4].map((value) => expect.closeTo(value, 12));

  test('has numbered classes, and one validation row has nearest rows too', async () => {
    const rows = xs.map((x, row) => [x, labels[row]]);
    const { values, warnings } = await valuesFor('x,y', rows, [[3, 0]], '--permutations', 9);
    expect(values).toEqual(truth);
    expect(warnings.join()).toMatch(/taken as 3 classes.*no use for --permutations/);
    const amounts = await valuesFor('x,y', rows, [[3, 0]], '--task', 'regression');
    // The seven labels have the variance 38/49.
    expect(amounts.values[5] - amounts.values[3]).toBeCloseTo((1 - Math.exp(-49 / 38)) / 2, 12);
  });

  test('takes no id for a feature', async () => {
    const rows = xs.map((x, row) => [row + 1, x, labels[row]]);
    const { values, warnings } = await valuesFor('customer_id,x,y', rows, [[7, 3, 0]]);
    expect([values, warnings[0]]).toEqual([truth, expect.stringContaining('"customer_id" looks like an id')]);
  });
});

test('the cut is scored on other rows, beats random removal, and gives the cleaned copy', async () => {
  const chosen = (await attrixJson(...CLASSES, '--neighbours', 1)).removal;
  expect(chosen.rows.length).toBeGreaterThan(0);
  expect(Math.max(...chosen.rows)).toBeLessThan(6);
  const { removal } = await attrixJson(
    ...CLASSES,
    '--neighbours',
    1,
    '--remove',
    6,
    '--cleaned',
    file('clean.csv'),
  );
  expect(removal).toMatchObject({ scoredOn: 'test', isChosen: false, after: 1 });
  expect(removal.random).toBeLessThan(1);
  const kept = readFileSync(train, 'utf8')
    .split('\n')
    .filter((_, line) => !removal.rows.includes(line - 1));
  expect(readFileSync(file('clean.csv'), 'utf8')).toBe(kept.join('\n'));
});

test('without a validation file, the held-out rows are stated and do not depend on the order of the rows', async () => {
  const [header, ...lines] = readFileSync(train, 'utf8').trim().split('\n');
  const reversed = file('reversed.csv', [header, ...lines.toReversed()].join('\n'));
  const { values, facts } = await attrixJson(...ROWS, '--target', 'label');
  const other = await attrixJson(...ROWS, '--target', 'label', '--data', reversed);
  expect(facts.Validation).toContain(
    `${values.filter((value) => value === null).length} rows of train.csv, held out`,
  );
  expect(other.values.toReversed().map((value) => value?.toFixed(9))).toEqual(
    values.map((value) => value?.toFixed(9)),
  );
});

test('training data is valued against the data, and the stand-in is set beside the model', async () => {
  const top = (name, count) =>
    readFileSync(`media/sample/${name}`, 'utf8')
      .split('\n')
      .slice(0, count + 1);
  const [header, ...lines] = top('loans.csv', 200);
  const flags = [
    ...SAMPLE,
    '--data',
    file('loans.csv', [header, ...lines].join('\n')),
    '--target',
    'outcome',
  ];
  const { values, fit, data } = await attrixJson(
    'value',
    'rows',
    ...flags,
    '--train',
    file('loans-train.csv', top('loans-train.csv', 1000).join('\n')),
  );
  const { predictions, classes } = await attrixJson('predict', ...flags);
  const right = lines.filter((line, row) => line.includes(classes[Number(predictions[row][1] > 0.5)]));
  expect([data, values.length]).toEqual(['loans-train.csv', 1000]);
  expect(fit.modelScore).toBeCloseTo(right.length / lines.length, 10);
  expect(fit.agreement).toBeGreaterThan(0.85);
});

test.each([
  [['--cleaned', train], 'one of the inputs'],
  [['--cleaned', file('copy.parquet')], 'in .csv'],
  [['--remove', 60], 'smaller --remove'],
  [['--target', 'amount', '--learner', 'logistic'], 'is for classes'],
])('%j is refused', async (flags, message) => {
  const { code, stderr } = await attrix(...CLASSES, ...flags);
  expect(code).toBe(2);
  expect(stderr).toContain(message);
});

test.each([
  ['utf8.csv', (text) => Buffer.from(`\ufeff${text}`)],
  ['latin.csv', (text) => Buffer.from(text, 'latin1')],
  ['little.csv', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big.csv', (text) => Buffer.from(text, 'utf16le').swap16()],
  ['packed.csv.gz', (text) => Buffer.from(text)],
])('a cleaned copy of %s keeps every other byte', async (name, encode) => {
  const isPacked = name.endsWith('.gz');
  const source = encode('x,y\r\n1.50,"é"\r\n2,"two\nlines"\r\n\r\n3,c\r\n4,d');
  const study = { data: file(name, isPacked ? gzipSync(source) : source), options: {} };
  await writeCleanedCopy({ study, rows: [3, 1], file: file(`copy-${name}`) }, new Loader(), UNWATCHED);
  const copy = readFileSync(file(`copy-${name}`));
  expect(isPacked ? gunzipSync(copy) : copy).toEqual(encode('x,y\r\n1.50,"é"\r\n\r\n3,c\r\n'));
});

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

test('text that a copy must guard is named', () => {
  const column = (name, ...levels) => ({ name, spelling: { levels } });
  const table = {
    name: 'a.xlsx',
    columns: [column('sign', '-1.5', "'tis"), column('phone', 'none', '+44, 1')],
  };
  expect(copyWarnings(table)).toEqual([expect.stringContaining('text in "phone" that')]);
  expect(copyWarnings({ ...table, lines: Uint32Array.of(1) })).toEqual([]);
});

test('values confirm suspect rows that are wrong, and not those that are right', async () => {
  const study = { data: valid, train, target: 'label', features: ['x', 'kind'], options: {} };
  const { values, sentence } = await valueEvidence(
    study,
    { file: 'train', rows: [0, 1, 30] },
    new Loader(),
    UNWATCHED,
  );
  expect(values.map(Math.sign)).toEqual([-1, -1, 1]);
  expect(sentence).toContain('2 of 3');
});
