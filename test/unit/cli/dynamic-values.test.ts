import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../../../src/math/random';
import { mean, norm, range, sum } from '../../../src/math/vectors';
import { serve } from '../../../src/worker/serve';
import { attrix, attrixJson, scratchFolder } from '../../support/cli';

const file = scratchFolder();
const FIXTURES = 'test/fixtures/states';
const validation = `${FIXTURES}/validation.csv`;
const [header, ...lines] = readFileSync(`${FIXTURES}/training.csv`, 'utf8').trim().split('\n');
const table = (rows, name = 'training.csv') => file(name, [header, ...rows].join('\n'));
const flagsFor = (rows) => [
  'value',
  'rows',
  '--data',
  table(rows),
  '--validation',
  validation,
  '--target',
  'label',
  '--neighbours',
  1,
];
const sampled = (rows, state, ...more) =>
  attrixJson(
    ...flagsFor(rows),
    '--method',
    'permutation',
    '--permutations',
    200,
    '--state',
    file(state),
    ...more,
  );
/** The game of one nearest neighbour has a closed form, but for the third that no rows score. */
const truthOf = async (rows) =>
  (await attrixJson(...flagsFor(rows))).values.map((value) => value - 1 / 3 / rows.length);

// Its category sorts first, and so shifts the codes of all others.
const NEW = '0.2,,a,low';
const LONGER = range(5).flatMap((copy) =>
  lines.map((line) => line.replace(/^[^,]*/, (x) => String(Number(x) + copy / 7))),
);
const EDITS = {
  added: [...lines.slice(0, 4), NEW, ...lines.slice(4)],
  deleted: lines.slice(2),
  'changed, copied and reordered': [
    lines[1],
    ...lines.slice(1),
    lines[0].replace(/\w+$/, (label) => (label === 'low' ? 'mid' : 'low')),
  ].reverse(),
};

beforeAll(() => sampled(lines, 'start'));

test.each(['pivot-d', 'delta', 'yn-nn'])('%s follows edits to a regression', async (update) => {
  const random = new Random(0);
  const points = range(40)
    .map(() => random.next())
    .map((x) => `${x},${3 * x + random.next()}`);
  const valued = (rows, ...more) =>
    attrixJson(
      ...['value', 'rows', '--data', file('points.csv', ['x,y', ...rows].join('\n')), '--target', 'y'],
      ...['--validation', file('judged.csv', ['x,y', ...points.slice(10)].join('\n')), '--neighbours', 2],
      ...['--method', 'permutation', ...more],
    );
  const state = ['--state', file(`regression-${update}`), '--permutations', 600];
  await valued(points.slice(0, 8), ...state);
  const edited = points.slice(1, 9);
  const { values, standardErrors, details } = await valued(
    edited,
    ...state,
    '--update',
    update,
    '--update-permutations',
    400,
  );
  const fresh = await valued(edited, '--permutations', 2000);
  expect(details.update.method).toBe(update);
  values.forEach((value, row) =>
    expect(Math.abs(value - fresh.values[row])).toBeLessThan(
      4 * Math.hypot(standardErrors[row], fresh.standardErrors[row]),
    ),
  );
  expect(norm(standardErrors)).toBeLessThan(norm(fresh.values) / 2);
});

describe.each(['pivot-s', 'pivot-d', 'delta', 'yn-nn'])('%s', (update) => {
  test.each(Object.keys(EDITS))('follows rows that are %s', async (edit) => {
    copyFileSync(file('start'), file(update + edit));
    const { values, standardErrors, details } = await sampled(
      EDITS[edit],
      update + edit,
      '--update',
      update,
      '--update-permutations',
      60,
    );
    expect(details.update.method).toBe(update);
    expect(details.update.bound.permutations).toBeGreaterThan(0);
    const { rate, permutations } = details.update;
    expect(rate.expectedError).toBeCloseTo(rate.deviation / Math.sqrt(permutations), 12);
    if (update === 'delta') expect(rate.expectedError).toBeLessThan(Math.max(...standardErrors));
    else expect(rate.expectedError).toBe(Math.max(...standardErrors));
    const truth = await truthOf(EDITS[edit]);
    expect(
      Math.max(...values.map((value, row) => Math.abs(value - truth[row]) / standardErrors[row])),
    ).toBeLessThan(4);
    expect(norm(standardErrors)).toBeLessThan(norm(truth) / 2);
  });
});

test('the automatic choice takes the cheapest sound way', async () => {
  const run = (rows, state = 'auto') => sampled(rows, state, '--permutations', 80);
  const first = await run(LONGER);
  expect(await run(LONGER.toReversed())).toMatchObject({ refits: 0, values: first.values.toReversed() });
  const rest = LONGER.slice(1);
  expect(await run(rest)).toMatchObject({ refits: 0, details: { update: { method: 'yn-nn', deleted: 1 } } });
  const added = await run([...rest, NEW]);
  expect(added.details.update).toMatchObject({ method: 'delta', added: [59] });
  expect(added.refits).toBeLessThan(first.refits / 5);
  expect(added.plots.map(({ name }) => name)).toEqual(['removal', 'moved', 'moved-by-distance']);
  // Deleting the only row of a category, which the files then no longer know.
  expect((await run(rest)).details.update.method).toBe('delta');
  const afresh = await run(lines);
  expect(afresh.findings.join()).toContain('an update would cost about as much');
  expect(afresh.values).toEqual((await run(lines, 'other')).values);
});

test('an automatic update that leaves large errors gives way to a fresh run', async () => {
  await sampled(lines.slice(0, 4), 'rough');
  const { findings } = await sampled(lines.slice(0, 5), 'rough', '--update-permutations', 3);
  expect(findings.join()).toContain('afresh, because Delta left the errors too large');
});

test.each(['knn', 'knn-plus'])('%s is called a rule of thumb, and is not built upon', async (update) => {
  const before = await sampled(lines, update);
  const after = await sampled([...lines.slice(1), NEW], update, '--update', update);
  expect(after).toMatchObject({
    converged: false,
    warnings: expect.arrayContaining([expect.stringContaining('rules of thumb')]),
  });
  expect(after.refits > 0).toBe(update === 'knn-plus');
  expect(after.values.every(Number.isFinite)).toBe(true);
  if (update === 'knn') expect(sum(after.values.slice(0, -1))).toBeCloseTo(sum(before.values), 9);
  expect((await sampled(lines, update)).details.update.method).toBe('fresh');
});

test('exact values are worked out again, and say who moved', async () => {
  const before = await attrixJson(...flagsFor(lines), '--state', file('exact'));
  const { values, details } = await attrixJson(...flagsFor([...lines, NEW]), '--state', file('exact'));
  const [{ row, change }] = details.update.moved;
  expect(change).toBe(values[row] - before.values[row]);
  expect(Math.abs(change)).toBe(Math.max(...before.values.map((value, at) => Math.abs(values[at] - value))));
});

test('other settings or other held-out rows are named, and nothing is carried over', async () => {
  await sampled(lines, 'settings');
  const other = await sampled(lines, 'settings', '--learner', 'ridge', '--seed', 1);
  expect(other.warnings[0]).toContain('these changed: learner, seed');
  const alone = (rows) =>
    attrixJson('value', 'rows', '--data', table(rows), '--target', 'label', '--state', file('held'));
  const heldOut = (await alone(lines)).values.indexOf(null);
  expect((await alone([...lines, lines[heldOut]])).warnings.join()).toContain('which rows are held out');
});

describe('the state file', () => {
  const saved = readFileSync(`${FIXTURES}/version-1.json`, 'utf8');
  const flags = (rows) => [...flagsFor(rows), '--method', 'permutation', '--permutations', 4, '--state'];

  test('of version 1 opens, with its walks', async () => {
    copyFileSync(`${FIXTURES}/version-1.json`, file('old'));
    expect(await attrixJson(...flags(lines), file('old'))).toMatchObject({
      refits: 0,
      values: JSON.parse(saved).content.values,
    });
    const { values, details } = await attrixJson(
      ...flags(lines.slice(1)),
      file('old'),
      '--update',
      'pivot-s',
    );
    expect(details.update.method).toBe('pivot-s');
    expect(sum(values)).toBeCloseTo(sum(await truthOf(lines.slice(1))), 9);
  });

  test.each([
    ['holds no saved values', '{"name": "mine"}'],
    ['holds no saved values', ''],
    ['are damaged', saved.slice(0, 400)],
    ['are damaged', saved.replace('"values":[', '"values":[1,')],
    ['a later version', saved.replace('"schemaVersion":1', '"schemaVersion":2')],
  ])('is left alone, with the message: %s', async (message, content) => {
    expect(await attrix(...flags(lines), file('bad', content))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
    expect(readFileSync(file('bad'), 'utf8')).toBe(content);
  });
});

test('a new worker updates what the last one saved, and replaces a damaged state', async () => {
  const folder = file('results');
  const inNewWorker = (rows) => {
    const study = {
      data: table(rows, 'edited.csv'),
      validation,
      target: 'label',
      options: { valueMethod: 'permutation', permutations: 100, neighbours: 1 },
    };
    return new Promise((resolve, reject) => {
      const take = serve(
        ({ type, value, message }) =>
          type === 'done' ? resolve(value) : type === 'failed' && reject(new Error(message)),
        folder,
      );
      take({ type: 'start', id: 1, name: 'rowValues', params: { study } });
    });
  };
  await inNewWorker(LONGER);
  const updated = await inNewWorker([...LONGER, NEW]);
  expect(updated.details.update).toMatchObject({ method: 'delta', added: [60] });
  expect(await inNewWorker([...LONGER, NEW])).toMatchObject({ refits: 0, worst: updated.worst });
  writeFileSync(`${folder}/${readdirSync(folder).find((name) => name.includes('state'))}`, '{');
  expect((await inNewWorker(LONGER)).warnings.join()).toContain('could not be read');
});

describe('thresholding', () => {
  const planted = (name, count, labelOf) => {
    const random = new Random(count);
    const rows = range(count).map((row) => {
      const x = random.normal();
      return `${x},${labelOf(x + Math.sign(x), name === 'training' && row < 6)}`;
    });
    return file(`planted-${name}.csv`, ['x,label', ...rows].join('\n'));
  };
  const flags = (labelOf) => [
    ...['value', 'rows', '--method', 'thresholding', '--target', 'label'],
    ...['--data', planted('training', 60, labelOf), '--validation', planted('validation', 90, labelOf)],
  ];
  const classes = (x, isWrong) => (x > 0 !== isWrong ? 'yes' : 'no');

  test.each([
    ['classes', classes, ['--neighbours', 1, '--least-rows', 5]],
    ['numbers', (x, isWrong) => (isWrong ? -x : x), ['--learner', 'ridge']],
  ])('finds wrong labels among %s', async (_, labelOf, more) => {
    const { verdicts, samples, details, facts } = await attrixJson(...flags(labelOf), ...more);
    // So wide a margin samples all rows alike, whatever their gains.
    const even = await attrixJson(
      ...flags(labelOf),
      ...more,
      '--margin',
      1e6,
      '--bandit-rounds',
      600,
      '--seed',
      1,
    );
    const isRefuted = (verdict, row) =>
      verdict === 'harmful'
        ? even.values[row] > 2 * even.standardErrors[row]
        : verdict === 'fine' && even.values[row] < -2 * details.margin - 2 * even.standardErrors[row];
    expect(verdicts.filter(isRefuted)).toEqual([]);
    expect(verdicts.slice(0, 6).filter((verdict) => verdict === 'harmful').length).toBeGreaterThan(3);
    expect(mean(verdicts.map((verdict) => Number(verdict === 'fine')))).toBeGreaterThan(0.7);
    expect(sum(samples)).toBeLessThan(details.bound.samples);
    expect(Object.values(facts).join()).not.toMatch(/guarantee/i);
  });

  test('a warm start of logistic regression changes no gain', async () => {
    const run = (...more) =>
      attrixJson(
        ...flags(classes),
        '--learner',
        'logistic',
        '--metric',
        'cross-entropy',
        '--bandit-rounds',
        0,
        ...more,
      );
    const [cold, warm] = [await run(), await run('--warm-fits')];
    expect(warm.facts.Method).toContain('from the fit to all rows');
    expect(warm.values).toEqual(cold.values.map((value) => expect.closeTo(value, 3)));
    expect(new Set(warm.verdicts)).toEqual(new Set(['undecided']));
  });

  test('blocks and sets must fit in the table', async () => {
    expect(await attrix(...flags(classes), '--block-rows', 30, '--least-rows', 31)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('smaller --block-rows'),
    });
  });
});
