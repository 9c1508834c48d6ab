import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { Loader } from '../../../src/analyses/setup/loader';
import { rowAtLine } from '../../../src/data/table';
import { attrix, attrixJson, scratchFolder } from '../../support/cli';
import { cellsOf, fixture } from '../data/scratch';

const scratch = scratchFolder();
const MODEL = ['--model', 'media/sample/model.onnx'];
const [HEADER, ...ROWS] = readFileSync('media/sample/loans.csv', 'utf8')
  .split('\n', 7)
  .map((line) => line.split(','));
const MONEY = ['income', 'savings', 'loan_amount'];

const linesOf = (rows, delimiter = ',') => rows.map((cells) => `${cells.join(delimiter)}\n`).join('');
const CLEAN = linesOf([HEADER, ...ROWS]);
const withMoney = (write, delimiter) =>
  linesOf(
    [
      HEADER,
      ...ROWS.map((row) => row.map((cell, at) => (cell && MONEY.includes(HEADER[at]) ? write(+cell) : cell))),
    ],
    delimiter,
  );
const withNote = (note) => linesOf([['note', ...HEADER], ...ROWS.map((row) => [note, ...row])]);
const cents = (locale) => (amount) => amount.toLocaleString(locale, { minimumFractionDigits: 2 });
const flagsOf = (reading) =>
  Object.entries(reading).flatMap(([key, value]) =>
    value === false ? [`--no-${key}`] : [`--${key.replace('skipLines', 'skip-lines')}`, value],
  );

let clean;
beforeAll(async () => {
  const data = scratch('clean.csv', CLEAN);
  const { predictions } = await attrixJson('predict', ...MODEL, '--data', data);
  clean = { predictions, cells: cellsOf(await new Loader().table(data, {})) };
});

const CASES: [name: string, content: string | Buffer, reading?: object, warning?: RegExp][] = [
  ['mark.csv', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
  ['unicode.txt', Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
  ['western.csv', Buffer.from(withNote('\xe9t\xe9'), 'latin1'), {}, /Windows-1252.*--encoding/],
  ['japanese.csv', Buffer.from(withNote('\x93\x8c\x8b\x9e'), 'latin1'), { encoding: 'cp932' }],
  ['german.csv', withMoney(cents('de'), ';')],
  ['french.csv', withMoney(cents('fr'), ';')],
  ['swiss.csv', withMoney(cents('de-CH'), ';')],
  ['english.csv', withMoney((amount) => `"${cents('en')(amount)}"`, ',')],
  ['german-commas.csv', withMoney((amount) => `"${cents('de')(amount)}"`, ',')],
  ['whole-english.csv', withMoney((amount) => `"${amount.toLocaleString('en')}"`, ','), { decimal: 'point' }],
  ['whole-german.csv', withMoney((amount) => amount.toLocaleString('de'), ';'), { decimal: 'comma' }],
  ['declared.csv', `sep=;\n${CLEAN.replaceAll(',', ';')}`],
  ['aligned.txt', ` ${CLEAN.replace(',,', ',NA,').replaceAll(',', '   ')}`, { delimiter: 'space' }],
  ['title.csv', `Loans of March\n\n${CLEAN}`, {}, /line 3: .*--skip-lines/],
  ['preamble.csv', `"Loans, 2024\n${linesOf([ROWS[0].toReversed()])}${CLEAN}`, { skipLines: 2 }],
  ['blank.csv', CLEAN.replaceAll('\n', '\n\n')],
  ['padded.csv', CLEAN.replaceAll(',', ', ')],
  ['capitals.csv', linesOf([HEADER.map((name) => name.toUpperCase().replace('_', ' ')), ...ROWS])],
  ['reversed.csv', linesOf([HEADER, ...ROWS].map((row) => row.toReversed()))],
  ['breaks.csv', withNote('"two\nlines, ""quoted"""')],
  ['packed.csv.gz', gzipSync(CLEAN)],
  ...['lz4', 'zstd', 'none'].map((codec) => [
    `${codec}.parquet`,
    readFileSync(fixture(`loans-${codec}.parquet`)),
  ]),
  [
    'book.xlsx',
    readFileSync(fixture('loans.xlsx')),
    { sheet: 'loans', skipLines: 2 },
    /formulas without results/,
  ],
];

test.each(CASES.map(([name, content, reading = {}, warning]) => ({ name, content, reading, warning })))(
  '$name gives the clean result',
  async ({ name, content, reading, warning }) => {
    const data = scratch(name, content);
    const result = await attrixJson('predict', ...MODEL, '--data', data, ...flagsOf(reading));
    expect(result.predictions).toEqual(clean.predictions);
    expect(result.warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);

    // Trees would not notice a small error in a cell.
    const table = await new Loader().table(data, reading);
    for (const column of table.columns) column.name = column.name.toLowerCase().replace(' ', '_');
    expect(cellsOf(table)).toMatchObject(clean.cells);
    if (typeof content !== 'string') return;
    const lines = content.split('\n');
    // Of all lines, the last that holds a row's credit score is in that row.
    const found = ROWS.map((row) =>
      rowAtLine(
        table,
        lines.findLastIndex((line) => line.includes(row[7])),
      ),
    );
    expect(found).toEqual([0, 1, 2, 3, 4, 5]);
  },
);

test.each([
  ['no-header.csv', linesOf(ROWS), /needs "age".*holds numbers.*--no-header/],
  ['repeats.csv', '0,1,0\n1,1,0\n', /both named "0".*--no-header/],
  ['twice.csv', CLEAN.replace('savings', 'income'), /columns 5 and 6 are both named "income"/],
  ['thousands.csv', withMoney((amount) => `"${amount.toLocaleString('en')}"`, ','), /"53,500".*--decimal/],
  [
    'dash.csv',
    withMoney(cents('de'), ';').replace(';739;', ';-;'),
    /holds "-" in row 1 \(line 3\).*--missing/,
  ],
  ['spaces.txt', CLEAN.replaceAll(',', ' '), /--delimiter space/],
  ['sheets.xlsx', readFileSync(fixture('loans.xlsx')), /needs "age".*not "Loans".*--sheet/],
])('%s stops with the cause and the option', async (name, content, message) => {
  const { code, stderr } = await attrix('predict', ...MODEL, '--data', scratch(name, content));
  expect(stderr).toMatch(message);
  expect(code).toBe(2);
});

test('a study says how its tables are read, to every command, and a clean table among them stays as it is', async () => {
  scratch('bare.csv', withMoney((amount) => amount.toLocaleString('de'), ';').replace(/.*\n/, ''));
  const background = scratch(
    'bare-clean.csv',
    withMoney((amount) => amount.toFixed(1), ',').replace(/.*\n/, ''),
  );
  const features = Object.keys(HEADER).slice(0, -1);
  const sources = {
    model: `${process.cwd()}/${MODEL[1]}`,
    data: 'bare.csv',
    background,
    features,
    target: '10',
  };
  const reading = { header: false, decimal: 'comma', delimiter: 'semicolon' };
  const study = scratch('bare.attrix.json', JSON.stringify({ schemaVersion: 1, ...sources, ...reading }));
  const data = scratch('clean.csv');
  const { rows } = await attrixJson('explain', ...MODEL, '--data', data, '--background', data);
  const bare = await attrixJson('explain', study);
  expect(bare.rows.map(({ values }) => values)).toEqual(rows.map(({ values }) => values));
});

test('every spelling of a missing number gives the result of an empty cell', async () => {
  const spellings = ['', 'NA', 'n/a', 'NULL', 'Null', 'nan', '#N/A', '?', '.', '\\N', 'n.a.', '-', '-999.0'];
  const data = scratch(
    'gaps.csv',
    linesOf([
      ['age', 'net income', 'debt', 'city', 'floor'],
      ...[...spellings, '25'].map((cell) => [cell, cell, 0, '', 3]),
    ]),
  );
  const model = 'test/fixtures/native/lightgbm-categories.txt';
  const { predictions } = await attrixJson(
    'predict',
    '--model',
    model,
    '--data',
    data,
    '--missing',
    '-,-999',
  );
  expect(predictions.slice(0, -1)).toEqual(spellings.map(() => predictions[0]));
  expect(predictions.at(-1)).not.toEqual(predictions[0]);
});

test.each(['xgboost-categories.json', 'xgboost-categories.ubj', 'lightgbm-categories.txt'])(
  '%s reports a category that it does not know',
  async (name) => {
    const data = scratch('oslo.csv', 'age,net income,debt,city,floor\n30,1,0,Oslo,3\n');
    const { stderr } = await attrix('predict', '--model', `test/fixtures/native/${name}`, '--data', data);
    expect(stderr).toMatch(/"Oslo".*"city"|"city".*"Oslo"/);
  },
);

test('a target in another letter case is named', async () => {
  const data = scratch('target.csv', CLEAN.replace('outcome', 'Outcome'));
  const { stderr } = await attrix('predict', ...MODEL, '--data', data, '--target', 'outcome');
  expect(stderr).toMatch(/no column "outcome", but one spelled "Outcome"/);
});

test('a label that is no class of the model is reported', async () => {
  const data = scratch('labels.csv', CLEAN.replace('repaid', 'Repaid'));
  const { warnings } = await attrixJson('predict', ...MODEL, '--data', data, '--target', 'outcome');
  expect(warnings).toEqual([expect.stringMatching(/no class "Repaid".*"repaid" and "unpaid"/)]);
});

const GRAPH = 'dag {\n  # Größe\n  age -> income -> savings\n}\n';
const STUDY = '{\n  // Größe\n  "schemaVersion": 1,\n  "data": "longer.csv",\n  "graph": "plain.dag",\n}\n';
const savings = (text) => [
  `\ufeff${text}`,
  text.replaceAll('\n', '\r\n'),
  text.replaceAll('\n', '\r'),
  `\n\n${text.replaceAll('  ', '\t').trimEnd()}`,
  Buffer.from(`\ufeff${text}`, 'utf16le'),
  Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
];

test('a study and a graph give the same result however an editor saves them', async () => {
  scratch('longer.csv', linesOf([HEADER, ...ROWS, ...ROWS]));
  const check = (study, graph) => {
    scratch('plain.dag', graph);
    return attrixJson('graph', 'check', scratch('plain.attrix.json', study));
  };
  const plain = await check(STUDY, GRAPH);
  for (const study of savings(STUDY)) expect(await check(study, GRAPH)).toEqual(plain);
  for (const graph of savings(GRAPH)) expect(await check(STUDY, graph)).toEqual(plain);
  expect((await check(STUDY, Buffer.from(GRAPH, 'latin1'))).warnings.join()).toMatch(/Windows-1252/);
  const twice = scratch('twice.attrix.json', STUDY.replace('"graph"', '"data"'));
  expect((await attrix('graph', 'check', twice)).stderr).toMatch(/the key "data" again on line 5/);
});
