import fc from 'fast-check';
import { expect, test } from 'vitest';
import { updateBetween, updated } from '../../../src/protocol/messages/view-updates';
import { rowsOf, swarm } from '../../../webview/charts/points';
import { gather, paint, pointNear } from '../../../webview/charts/raster';

const [WIDTH, HEIGHT] = [20, 12];
const palette = [
  [200, 0, 0],
  [0, 0, 100],
];
const rasterOf = (dots) =>
  gather(
    { count: dots.length, x: (at) => dots[at][0], y: (at) => dots[at][1], palette, shadeOf: (at) => at % 2 },
    WIDTH,
    HEIGHT,
  );
const place = fc.tuple(fc.nat(WIDTH - 1), fc.nat(HEIGHT - 1));

test('every point is counted and painted, and the pointer finds the nearest', () => {
  const holds = (dots, [x, y]) => {
    const raster = rasterOf(dots);
    expect(raster.sums.reduce((total, value, at) => (at % 4 ? total : total + value), 0)).toBe(dots.length);
    const pixels = paint(raster, 1.2, 0.5);
    for (const [across, down] of dots) expect(pixels[4 * (down * WIDTH + across) + 3]).toBeGreaterThan(126);

    const distances = dots.map(([across, down]) => Math.hypot(across - x, down - y));
    const nearest = Math.min(...distances);
    expect(distances[pointNear(raster, x, y, 4)]).toBe(nearest < 4.5 ? nearest : undefined);
  };
  fc.assert(fc.property(fc.array(place, { minLength: 1 }), place, holds), { seed: 1 });
});

test('points in one place share their colours, and are more opaque than a lone one', () => {
  const pixels = paint(rasterOf([...Array(100).fill([3, 3]), [15, 3]]), 1, 0.4);
  const at = (x) => [...pixels.subarray(4 * (3 * WIDTH + x), 4 * (3 * WIDTH + x + 1))];
  expect([at(3), at(15), at(9)]).toEqual([
    [100, 0, 50, 255],
    [200, 0, 0, 102],
    [0, 0, 0, 0],
  ]);
});

test('a swarm is as wide as its bin is full, also with more points than a call has arguments', () => {
  const offsets = swarm(300_000, 2, (at) => Number(at % 3 > 0));
  const widest = (bin) =>
    offsets.reduce(
      (most, offset, at) => (Number(at % 3 > 0) === bin ? Math.max(most, Math.abs(offset)) : most),
      0,
    );
  expect([widest(0), widest(1)]).toEqual([0.5, 1]);
});

test("a table's pages follow the file's order, and open their own rows", () => {
  const opened = [];
  const { rows, open } = rowsOf(
    { rows: Int32Array.of(900, 4, 2_000_000, 0) },
    (at) => ['abcd'[at]],
    (row) => opened.push(row),
  );
  open(2);
  expect([rows.slice(0, 3), rows.slice(3, 6), opened]).toEqual([
    [
      [0, 'd'],
      [4, 'b'],
      [900, 'a'],
    ],
    [[2_000_000, 'c']],
    [900],
  ]);
});

test('a page is sent only what it lacks, and keeps the values that it has drawn', () => {
  const value = { large: true };
  const before = { info: { row: 0 }, row: { status: 'done', value }, audit: { status: 'done', value } };
  const after = { ...before, info: { row: 1 }, row: { status: 'running', value, isOutdated: true } };
  const message = JSON.stringify(updateBetween(before, after));
  expect(message).not.toMatch(/large|audit/);
  const shown = updated(before, JSON.parse(message));
  expect(shown).toEqual(after);
  expect(shown.row.value).toBe(value);
  expect(updateBetween(after, { ...after, info: { row: 1 } })).toBeUndefined();
});

test('nor is it sent the fields that a new value shares with the last', () => {
  const points = ['large'];
  const before = { info: {}, manyRows: { status: 'running', value: { points, explained: 1, gone: true } } };
  const after = { info: {}, manyRows: { status: 'done', value: { points, explained: 2 } } };
  const message = JSON.stringify(updateBetween(before, after));
  expect(message).not.toMatch(/large/);
  const shown = updated(before, JSON.parse(message));
  expect(shown).toEqual(after);
  expect(shown.manyRows.value.points).toBe(points);
});
