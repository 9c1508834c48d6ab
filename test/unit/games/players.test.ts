import { expect, test } from 'vitest';
import { findPlayers } from '../../../src/games/players/players';

/** Columns from their cells written as digits, and the players as `name: columns`. */
function playersOf(cells, grouping = {}) {
  const columns = Object.entries(cells).map(([name, digits]) => ({
    name,
    kind: 'number',
    values: Float64Array.from(digits, Number),
  }));
  return findPlayers([columns], 'data.csv', grouping).map(({ name, slots }) =>
    slots.length > 1 ? `${name}: ${slots}` : name,
  );
}

test.each([
  ['a full encoding', { age: '345', city_a: '100', city_b: '011' }, ['age', 'city: 1,2']],
  ['a dropped level', { city_b: '010', city_c: '001' }, ['city: 0,1']],
  [
    'separators in levels',
    { sky_clear: '100', sky_heavy_rain: '010', sky_heavy_snow: '001' },
    ['sky: 0,1,2'],
  ],
  ['separators in the name', { job_type_a: '10', job_type_b: '01' }, ['job_type: 0,1']],
  [
    'a flag that shares the first word',
    { job_type_a: '10', job_type_b: '01', job_secure: '11' },
    ['job_type: 0,1', 'job_secure'],
  ],
  ['other separators', { 'c=a': '10', 'c=b': '01', 'd.x': '01', 'd.y': '10' }, ['c: 0,1', 'd: 2,3']],
  ['a full encoding spread out', { c_a: '10', age: '34', c_b: '01' }, ['c: 0,2', 'age']],
  ['a prefix that is a column too', { c: '34', c_a: '10', c_b: '01' }, ['c', 'c_*: 1,2']],
  ['flags that can hold together', { tag_a: '110', tag_b: '011' }, ['tag_a', 'tag_b']],
  ['flags that happen not to', { is_red: '100', is_old: '010' }, ['is_red', 'is_old']],
  ['counts', { n_a: '20', n_b: '01' }, ['n_a', 'n_b']],
])('one-hot detection: %s', (_, cells, expected) => {
  expect(playersOf(cells)).toEqual(expected);
});

const TABLE = { x: '12', c_a: '10', c_b: '01', y: '34' };

test('detection can be turned off', () => {
  expect(playersOf(TABLE, { oneHot: false })).toEqual(['x', 'c_a', 'c_b', 'y']);
});

test('a group may hold columns and whole one-hot sets', () => {
  expect(playersOf(TABLE, { groups: { both: ['y', 'c'] } })).toEqual(['x', 'both: 3,1,2']);
});

test.each([
  [{ g: ['x', 'z'] }, /"z", which is no feature of data.csv. Choose among "x"/],
  [{ g: ['x'], h: ['x', 'y'] }, /in group "g" already/],
  [{ y: ['x'] }, /Rename the group/],
])('bad groups %j are refused', (groups, message) => {
  expect(() => playersOf(TABLE, { groups })).toThrow(message);
});
