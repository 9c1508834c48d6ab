import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Random } from '../../../src/math/random';
import { mean, range, sum } from '../../../src/math/vectors';
import { oldFirst } from '../../../src/extension/start/drift-names';
import { attrix, attrixJson, scratchFolder } from '../../support/cli';
import { csvOf, drawPair } from '../../support/drift';

const file = scratchFolder();
const QUICK = ['--folds', 2];
const LINEAR = ['--regressions', 'linear', '--weights', 'linear'];
const MODEL = ['--model', 'media/sample/model.onnx', '--target', 'outcome'];
const [header, ...loans] = readFileSync('media/sample/loans-train.csv', 'utf8')
  .trim()
  .split('\n')
  .map((line) => line.split(','));

function tables(name, columns, pair) {
  const [old, fresh] = pair.map((rows, at) => file(`${name}-${at}.csv`, csvOf(columns, rows)));
  return ['--data', old, '--new', fresh];
}

const shareOf = ({ mechanisms, values }, name) => values[mechanisms.indexOf(name)];

const random = new Random(0);
/** The effect is listed before its cause, and only the cause's mechanism changes. */
const chain = drawPair(600, (sample) => {
  const cause = sample + random.normal();
  const effect = cause + random.normal();
  const shade = ['red', 'green', 'blue', ''][random.below(4)];
  return [effect, cause, shade, 2020 + sample, `id${random.below(1e9)}`, effect + random.normal()];
});
const CHAIN = [
  ...tables('chain', ['effect', 'cause', 'shade', 'year', 'id', 'y'], chain),
  '--target',
  'y',
  ...QUICK,
];

test('a graph puts the blame on the cause, though its effects moved too', async () => {
  const result = await attrixJson(
    'drift',
    ...CHAIN,
    '--graph',
    file('chain.dag', 'dag { cause -> effect -> y shade }'),
  );
  expect(result).toMatchObject({
    analysis: 'drift',
    outcome: 'label',
    significant: ['cause'],
    setAside: ['year', 'id'],
  });
  expect(result.mechanisms.toSorted()).toEqual(['cause', 'effect', 'shade', 'y']);
  expect(Math.abs(shareOf(result, 'cause') - 1)).toBeLessThan(0.25);
  expect(shareOf(result, 'shade')).toBe(0);
  const [before, after] = chain.map((rows) => mean(rows.map((row) => row[5])));
  expect(result.total).toBeCloseTo(after - before, 9);
  expect(sum(result.values)).toBeCloseTo(after - before, 9);
  const moved = result.columns.filter((column) => column.moved).map(({ name }) => name);
  expect(moved.toSorted()).toEqual(['cause', 'effect', 'y', 'year']);
  expect(result.warnings).toEqual(
    ['year', 'id'].map((name) => expect.stringMatching(`Poor overlap in "${name}".*remove it`)),
  );
});

test("without a graph the file's order is used and stated", async () => {
  const { stdout } = await attrix('drift', ...CHAIN);
  expect(stdout).toMatch(/^The mean y rose from .* a change in effect /);
  expect(stdout).toContain('in the order "effect", "cause", "shade" and "y"');
  expect(stdout.indexOf('columns moved')).toBeLessThan(stdout.indexOf('What each mechanism adds'));
});

test('features that the graph leaves out or ties by a hidden cause are still conditioned on', async () => {
  for (const text of ['cause -> y', 'cause <-> effect effect -> y']) {
    const graph = file('part.dag', `dag { ${text} }`);
    const { significant } = await attrixJson(
      'drift',
      ...CHAIN,
      '--features',
      'cause,effect',
      '--graph',
      graph,
    );
    expect(significant, text).toEqual(['cause']);
  }
});

test('a new category, and columns that overlap only one by one, get warnings', async () => {
  const pair = drawPair(400, (sample) => {
    const first = random.normal();
    const kind = sample && random.next() < 0.2 ? 'new' : ['a', 'b'][random.below(2)];
    return [kind, first, (sample ? -first : first) + 0.05 * random.normal(), random.normal()];
  });
  const { warnings } = await attrixJson(
    'drift',
    ...tables('apart', ['kind', 'first', 'second', 'y'], pair),
    '--target',
    'y',
    ...QUICK,
  );
  expect(warnings.join('\n')).toMatch(
    /Poor overlap in "kind": .*merge rare values[^]*Poor overlap in "second", given its causes/,
  );
});

test('constant and empty columns get exactly zero, names get a warning, and nothing is null', async () => {
  const pair = chain.map((rows, sample) =>
    rows.slice(0, 100).map((row, at) => [7, row[1], '', `n${at + 70 * sample}`, row[5]]),
  );
  const files = tables('flat', ['flat', 'cause', 'empty', 'name', 'y'], pair);
  const result = await attrixJson('drift', ...files, '--target', 'y', ...QUICK, '--quantile', 0.1);
  expect([shareOf(result, 'flat'), shareOf(result, 'empty')]).toEqual([0, 0]);
  expect(sum(result.values)).toBeCloseTo(result.total, 9);
  expect(result.warnings.join()).toMatch(/Poor overlap in "name": 70.*--quantile has no effect/);
  expect(JSON.stringify(result)).not.toContain('null');
});

test('many columns get the path attribution, and are told so', async () => {
  const names = range(32).map((at) => `x${at}`);
  const pair = drawPair(20, () => names.map(() => random.normal()));
  const result = await attrixJson(
    'drift',
    ...tables('wide', names, pair),
    '--target',
    'x31',
    ...LINEAR,
    '--folds',
    1,
  );
  expect(result.attribution).toBe('path');
  expect(result.warnings.join()).toContain('--attribution shapley');
});

test('wrong labels change the loss and the label, and not the prediction', async () => {
  const flipped = loans.slice(1000, 1500).map((row, at) => (at % 3 ? row : row.with(-1, 'unpaid')));
  const flags = [
    ...tables('flipped', header, [loans.slice(0, 500), flipped]),
    ...MODEL,
    ...QUICK,
    ...LINEAR,
    '--attribution',
    'path',
  ];
  const prediction = await attrixJson('drift', ...flags);
  expect(prediction).toMatchObject({
    mechanisms: header.slice(0, -1),
    significant: [],
    quantity: 'mean probability of unpaid',
  });
  const { predictions } = await attrixJson('predict', ...flags.slice(0, 2), ...MODEL);
  expect(prediction.oldValue).toBeCloseTo(mean(predictions.map(([, unpaid]) => unpaid)), 9);

  for (const choice of [['label'], ['loss'], ['loss', '--metric', 'accuracy']]) {
    const result = await attrixJson('drift', ...flags, '--outcome', ...choice);
    expect(result.significant, choice.join()).toEqual(['outcome']);
    expect(Math.sign(result.naturalEffects.direct.value)).toBe(choice.includes('accuracy') ? -1 : 1);
  }
});

test('a column that the model reads and that tells the tables apart comes last, and new rows need no labels', async () => {
  const score = header.indexOf('credit_score');
  const old = file('scored.csv', csvOf(header, loans.slice(0, 300)));
  const rows = loans.slice(300, 600).map((row) => row.with(score, row[score] - 500).slice(0, -1));
  const fresh = file('unscored.csv', csvOf(header.slice(0, -1), rows));
  const result = await attrixJson(
    'drift',
    '--data',
    old,
    '--new',
    fresh,
    ...MODEL,
    ...QUICK,
    ...LINEAR,
    '--attribution',
    'path',
  );
  expect([result.mechanisms.at(-1), result.significant[0]]).toEqual(['credit_score', 'credit_score']);
  expect(result.warnings.join()).toContain('The model reads it, so it comes last');
});

test('random halves of a mixed table seldom have a significant cause', async () => {
  let findings = 0;
  const scores = [];
  for (const split of range(12)) {
    const rows = new Random(split).shuffle([...loans]);
    const halves = tables('half', header, [rows.slice(0, 120), rows.slice(120, 240)]);
    const { significant, values, standardErrors } = await attrixJson(
      'drift',
      ...halves,
      '--target',
      'outcome',
      ...QUICK,
    );
    findings += Number(significant.length > 0);
    scores.push(...values.map((value, at) => value / standardErrors[at]));
  }
  // At a rate of 5%, more than three come once in 450 times. Honest errors make scores of variance 1 at most.
  expect(findings).toBeLessThanOrEqual(3);
  expect(mean(scores.map((score) => score ** 2))).toBeLessThan(1.35);
});

test.each([
  [CHAIN.slice(0, 2), '--new'],
  [CHAIN.slice(0, 4), '--target'],
  [[...CHAIN, '--outcome', 'loss'], 'needs a model'],
  [[...CHAIN, '--class', 'a'], 'no class'],
  [[...CHAIN, '--target', 'shade', '--statistic', 'quantile'], 'too few values'],
  [[...CHAIN, '--new', file('short.csv', 'y\n1\n')], 'short.csv'],
  [[...CHAIN, '--graph', file('typo.dag', 'dag { couse -> y }')], 'couse'],
])('bad input %# is refused', async (flags, message) => {
  const { code, stderr } = await attrix('drift', ...flags);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test('names tell which table is old only by a word or a date', () => {
  const ordered = [
    ['loans-train.csv', 'loans.csv'],
    ['/new/a.csv', '/new/a_new.csv'],
    ['2024-09.csv', '2024-10.csv'],
    ['2023/x.csv', '2024/x.csv'],
  ];
  for (const pair of ordered)
    expect([oldFirst(...pair), oldFirst(...pair.toReversed())]).toEqual([pair, pair]);
  expect([oldFirst('north.csv', 'south.csv'), oldFirst('shop1.csv', 'shop2.csv')]).toEqual([
    undefined,
    undefined,
  ]);
});
