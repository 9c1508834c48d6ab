import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { attrix, fixture, SAMPLE, scratchFolder } from '../../support/cli';

const file = scratchFolder();
const loans = readFileSync('media/sample/loans.csv', 'utf8');
const model = readFileSync('media/sample/model.onnx');
const withData = (name, content) => [...SAMPLE, '--data', file(name, content)];
const withModel = (name, content) => [...SAMPLE, '--model', file(name, content)];

const ridge = fixture('polynomial-ridge');
const ridgeData = readFileSync(ridge.file('data.csv'), 'utf8');
const strict = fixture('columns-one-encoder-each');
const strictData = readFileSync(strict.file('data.csv'), 'utf8');
const kept = file('kept.csv', loans);

test.each([
  [
    'a missing column',
    withData('a.csv', loans.replace('income', 'salary')),
    /needs "income", but a.csv has no such column.*"salary"/,
  ],
  ['too many columns', ridge.flags.slice(0, 4), /takes 6 columns, but data.csv has 7.*--target/],
  [
    'text among numbers',
    withData('b.csv', loans.replace(',68500,', ',lots,')),
    /"income" of b.csv holds "lots" in row 1 \(line 3\)/,
  ],
  [
    'a hole in a boolean',
    withData('c.csv', loans.replace(',True,', ',,')),
    /"owns_home" of c.csv is empty in row 0.*true or false/,
  ],
  [
    'a category that the model would fail on',
    [...strict.flags, '--data', file('i.csv', strictData.replace(',gas,', ',coal,'))],
    /holds "coal" in row \d+.*takes only "electric", "gas"/,
  ],
  ['an empty table', withData('d.csv', ''), /d.csv" is empty/],
  ['a header alone', withData('e.csv', loans.split('\n')[0]), /e.csv" has no rows/],
  ['no such file', withData('f.csv'), /f.csv": there is no such file/],
  [
    'a background without a column',
    [...SAMPLE, '--background', file('g.csv', loans.replace('age', 'years'))],
    /needs "age", but g.csv/,
  ],
  ['a truncated model', withModel('a.onnx', model.subarray(0, 9000)), /a.onnx .* truncated/],
  ['a table as the model', withModel('b.onnx', loans), /b.onnx is not an ONNX model/],
  ['an empty model', withModel('c.onnx', ''), /c.onnx" is empty/],
  [
    'an unknown class',
    [...SAMPLE, '--class', 'late'],
    /no class "late". Choose one of "repaid" and "unpaid"/,
  ],
  ['a class of a regression', [...ridge.flags, '--class', '1'], /is a regression/],
  ['the logit of a regression', [...ridge.flags, '--scale', 'logit'], /only scale is "output"/],
  [
    'NaN output',
    [...ridge.flags, '--data', file('h.csv', ridgeData.replace(/\n[^,]+/, '\n'))],
    /NaN for row 0 of h.csv, where ".+" is missing/,
  ],
  ['an unknown target', [...SAMPLE, '--target', 'y'], /no column "y". Choose one of "age"/],
  ['an unknown output', [...SAMPLE, '--model-output', 'y'], /no output "y". Choose one of/],
  ['a row past the end', [...SAMPLE, '--rows', '5-99999999999'], /Choose from 0 to 999/],
  ['a falling range', [...SAMPLE, '--rows', '5-2'], /like 0,5,10-19/],
  ['an unknown method', [...SAMPLE, '--method', 'magic'], /--method cannot be "magic". Choose one of "auto"/],
  ['trees where there are none', [...ridge.flags, '--method', 'tree'], /needs a sum of trees/],
  ['trees behind a link', [...SAMPLE, '--method', 'tree', '--scale', 'output'], /try the logit scale/],
  ['a budget that is no number', [...SAMPLE, '--budget', 'many'], /--budget must be a number, not "many"/],
  [
    'a budget too small',
    [...SAMPLE, '--method', 'sampled', '--budget', 50],
    /takes 137 model rows.*budget is 50/,
  ],
  ['no model', SAMPLE.slice(2), /--model is missing/],
  ['a table in place of the study', ['media/sample/loans.csv'], /no study file.*--data/],
  [
    'a study in a legacy encoding',
    [file('a.attrix.json', Buffer.from('{"target": "Vermögen"}', 'latin1'))],
    /not in UTF-8/,
  ],
  ['an unknown format', [...SAMPLE, '--out', file('x.doc')], /End it in .json or .csv/],
  ['a missing folder', [...SAMPLE, '--out', file('none/x.csv')], /folder does not exist/],
  ['saving over the data', [...SAMPLE, '--data', kept, '--out', kept], /one of the inputs/],
])('%s gets one message and exit code 2', async (_, flags, message) => {
  const { code, stdout, stderr } = await attrix('explain', ...flags, '--json');
  expect(stderr).toMatch(message);
  expect({ code, stdout, lines: stderr.trimEnd().split('\n').length }).toEqual({
    code: 2,
    stdout: '',
    lines: 1,
  });
  expect(readFileSync(kept, 'utf8')).toBe(loans);
});

test.each([
  [['explian'], /no command "explian". Choose one of "audit"/],
  [['explain', '--modle', 'x'], /unknown option '--modle'[^]*--model/],
])('%j exits with code 2', async (args, message) => {
  expect(await attrix(...args)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
