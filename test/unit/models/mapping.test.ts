import { expect, test } from 'vitest';
import { mapColumns } from '../../../src/models/mapping';

/** Inputs are `name` or `name:width`; a `$` marks text. Returns the columns in the model's order, or the problem. */
function map(inputs, columns, choices = {}) {
  const model = {
    name: 'm.onnx',
    inputs: inputs.map((input) => {
      const [name, width = 1] = input.split(':');
      return { name, type: name.startsWith('$') ? 'text' : 'number', width: Number(width) || undefined };
    }),
  };
  const table = {
    name: 't.csv',
    columns: columns.map((name) => ({ name, kind: name.startsWith('$') ? 'category' : 'number' })),
    indexColumns: columns.filter((name) => name === 'Unnamed: 0'),
  };
  const { slots, problem } = mapColumns(model, table, choices);
  return problem ?? slots.map(({ column }) => column);
}

test.each([
  ['names in any order, others ignored', ['b', 'a'], ['a', 'id', 'b'], {}, ['b', 'a']],
  [
    "an exporter's spelling",
    ['hours_per_week', '_2nd__m_'],
    ['2nd (m)', 'hours-per-week'],
    {},
    ['hours-per-week', '2nd (m)'],
  ],
  ['another case', ['age', 'BMI'], ['bmi', 'Age'], {}, ['Age', 'bmi']],
  ['the exact name before a near one', ['a_b', 'c'], ['a-b', 'a_b', 'c'], {}, ['a_b', 'c']],
  ['file order, less target and index', ['x:2'], ['Unnamed: 0', 'a', 'y', 'b'], { target: 'y' }, ['a', 'b']],
  ['a listed order', ['x:2'], ['a', 'y', 'b'], { features: ['b', 'a'] }, ['b', 'a']],
  ['a free width', ['x:0'], ['a', 'b', 'y'], { target: 'y' }, ['a', 'b']],
  ['one lone column', ['x'], ['a', 'y'], { target: 'y' }, ['a']],
  ['texts and numbers apart', ['n:2', '$t:2'], ['$p', 'a', '$q', 'b'], {}, ['a', 'b', '$p', '$q']],
  ['a mapped name', ['a', 'b'], ['a', 'other'], { mapping: { b: 'other' } }, ['a', 'other']],
  ['mapped positions', ['x:2'], ['a', 'b', 'c'], { mapping: { 'x[0]': 'c', 'x[1]': 'a' } }, ['c', 'a']],
  [
    'listed features for inputs with generic names',
    ['in0', 'in1'],
    ['a', 'b'],
    { features: ['b', 'a'] },
    ['b', 'a'],
  ],
])('%s', (_, inputs, columns, choices, expected) => {
  expect(map(inputs, columns, choices)).toEqual(expected);
});

test.each([
  [['a', 'b'], ['a', 'c'], {}, /m.onnx needs "b", but t.csv has no such column.*among "c"/],
  [['x:2'], ['a', 'b', 'y'], {}, /takes 2 columns, but t.csv has 3.*--target/],
  [['x:3'], ['a', 'b', 'y'], { target: 'y' }, /takes 3 columns, but t.csv has 2 besides the target "y"/],
  [['x:2'], ['a', 'b'], { target: 'z' }, /no column "z". Choose one of "a" and "b"/],
  [['x:2'], ['a', 'b'], { features: ['a', 'a'] }, /among the features twice/],
  [['a', 'b'], ['a', 'b'], { mapping: { c: 'a' } }, /no such input. It has "a" and "b"/],
  [['a', 'b'], ['a', 'b'], { target: 'b' }, /takes "b" as an input, so it cannot be the target/],
])('inputs %j on columns %j with %j are refused', (inputs, columns, choices, message) => {
  expect(map(inputs, columns, choices)).toMatch(message);
});
