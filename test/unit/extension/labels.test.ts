import { beforeAll, expect, test } from 'vitest';
import { describeColumn } from '../../../src/extension/beside/column-text';
import { commandAddress, escape } from '../../../src/extension/beside/markdown';
import { marksOf } from '../../../src/extension/beside/marks';
import { cellLabels, predictionLabel } from '../../../src/extension/beside/row-labels';
import { attrixJson, SAMPLE } from '../../support/cli';

const readable = (markdown) => markdown.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

let summary;
beforeAll(async () => {
  const groups = { town: ['town_a', 'town_b'], size: ['width', 'height'] };
  const features = ['age', 'town', 'size', 'constructor'];
  summary = { ...(await attrixJson('explain', ...SAMPLE, '--rows', 0)), features, groups };
});

function viewWith(changes = {}) {
  const explanation = {
    row: 7,
    prediction: 1,
    baseline: 0.7,
    values: [0.5, -0.25, 0.05, 0.0001],
    standardErrors: [0.01, 0, 0, 0],
    exact: true,
    converged: true,
  };
  return {
    summary,
    explanation: { ...explanation, ...changes },
    cells: ['41', 'a', '2, 3', 'x'],
    probability: 0.731,
  };
}
const CELLS = Object.entries({
  id: '9',
  width: '2',
  town_a: '1',
  town_b: '0',
  age: '41',
  height: '3',
  constructor: 'x',
}).map(([column, text]) => ({ column, text }));

test('each feature is labelled once: a one-hot set at its set cell, and a group at its last', () => {
  expect(
    cellLabels(viewWith(), CELLS).map(({ after, cells, text, share }) => [after, cells, text, share]),
  ).toEqual([
    [4, [4], '+0.50', 1],
    [2, [2, 3], 'town −0.25', -0.5],
    [5, [1, 5], 'size +0.05', 0.1],
    [6, [6], '0.00', 0],
  ]);
});

test('hovers give the interval, the unit and the game', () => {
  const [{ hover }] = cellLabels(viewWith({ exact: false }), CELLS);
  expect(readable(hover)).toMatch(/\+0\.500 ± 0\.020\*\* in the log-odds of unpaid[^]*Game: Marginal/);
  expect(predictionLabel(viewWith()).text).toBe('probability of unpaid: 73%');
});

test("a column's hover gives its group's importance and rank, and its own findings", () => {
  const findings = ['town_b', 'age'].map((column) => ({
    id: column,
    kind: 'shift',
    severity: 'error',
    columns: [column],
    message: `${column} moved.`,
  }));
  const known = {
    study: {},
    inspection: { slots: [{ column: 'town_b' }] },
    manyRows: {
      summary,
      explained: 50,
      importance: { values: [0.1, 0.3, 0.4, 0], standardErrors: [0, 0.01, 0, 0] },
    },
    audit: { findings, pending: [] },
  };
  const describe = (column) => describeColumn(column, known as never, (title) => title).map(readable);
  expect(describe('town_b')).toEqual([
    'Part of the feature **town**.',
    'Mean absolute attribution: **0.300** ± 0.020 (log-odds of unpaid, over 50 rows), rank **2** of 4',
    '$(error) **Shift**: town_b moved. Evidence',
  ]);
  expect(describe('id')[0]).toBe('The model does not take this column.');
});

test('a name stays text in Markdown, and arrives whole in a command', () => {
  const name = '[a](b) *c* `d` <e> $(zap) 100%25 | http://f\\';
  expect(escape(name)).toMatch(/^(\w| |&#\d+;)+$/);
  expect(readable(escape(name))).toBe(name);
  const [, query] = commandAddress('show', name).split('?');
  expect(query).not.toMatch(/[() ]/);
  expect(JSON.parse(decodeURIComponent(decodeURIComponent(query)))).toEqual([name]);
});

test('findings are marked on header cells, on at most ten rows, or once in a file without lines', () => {
  const rows = Array.from({ length: 30 }, (_, row) => row);
  const span = { start: { line: 2, character: 4 }, end: { line: 2, character: 7 } };
  const header = { line: 2, delimiter: ',', cells: [{ column: 'age', span }] };
  const layout = {
    columns: ['age'],
    header,
    rows: rows.map((row) => ({ row, line: row + 3, nextLine: row + 4 })),
  };
  const marks = (finding, within?) => marksOf({ columns: [], rows, message: 'Odd.', ...finding }, within);

  expect(marks({ anchor: 'columns', columns: ['age'] }, layout)).toEqual([{ span, message: 'Odd.' }]);
  expect(marks({ anchor: 'columns' }, layout).map(({ span }) => span.start)).toEqual([
    { line: 2, character: 0 },
  ]);
  expect(marks({ anchor: 'rows' }, layout).map(({ span }) => span.start.line - 3)).toEqual(rows.slice(0, 10));
  expect(marks({ anchor: 'rows' }).map(({ message }) => message)).toEqual([
    'Odd. See rows 0, 1, 2, 3, 4 and 25 others.',
  ]);
});
