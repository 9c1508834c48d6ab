import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { describeRanks } from '../../../src/protocol/results/ranks';
import { attrix, attrixJson, SAMPLE, scratchFolder } from '../../support/cli';
import { expectClose } from '../../support/numbers';
import { node, onnxModel } from '../../support/onnx';

const file = scratchFolder();

/** 6abc - 4d + 0.5a, for a row of ones against one of zeros. */
const picks = [0, 1, 2].map((at) => [`w${at}`, [[4, 1], [0, 0, 0, 0].with(at, at === 0 ? 6 : 1)]]);
const model = onnxModel(
  4,
  [
    ...[0, 1, 2, 3].map((at) => node('MatMul', ['x', `w${at}`], `t${at}`)),
    node('Mul', ['t0', 't1'], 'pair'),
    node('Mul', ['pair', 't2'], 'triple'),
    node('Add', ['triple', 't3'], 'y'),
  ],
  {
    ...Object.fromEntries(picks),
    w3: [
      [4, 1],
      [0.5, 0, 0, -4],
    ],
  },
);
const CUBIC = [
  ...['--model', file('cubic.onnx', model), '--data', file('ones.csv', 'a,b,c,d\n1,1,1,1')],
  ...['--background', file('zeros.csv', 'a,b,c,d\n0,0,0,0')],
];
/** Rounding decides which of these two comes first. */
const TWIN = expect.stringMatching(/^[bc]$/);
const ROW = [...SAMPLE, '--rows', 0];
const CAUSAL = [
  ...ROW,
  '--target',
  'outcome',
  '--graph',
  'media/sample/loans.dag',
  '--background-size',
  200,
  '--budget',
  6000,
];

describe('stability', () => {
  test('certifies exact values without sampling, up to their tie', async () => {
    const result = await attrixJson('stability', ...CUBIC);
    expect(result).toMatchObject({
      schemaVersion: 1,
      analysis: 'stability',
      warnings: [],
      exact: true,
      modelRows: 16,
    });
    expect(result.rows).toMatchObject([
      { row: 0, ranking: ['d', 'a', TWIN, TWIN], certified: 2, tied: [TWIN, TWIN], limit: 'tie' },
    ]);
    expect((await attrixJson('stability', ...CUBIC, '--signed')).rows[0]).toMatchObject({
      ranking: ['a', TWIN, TWIN, 'd'],
      certified: 1,
    });
    expect((await attrix('stability', ...CUBIC, '--top', 3, '--rule', 'set')).stdout).toContain(
      'no rank certain',
    );
    expect((await attrix('explain', ...CUBIC)).stdout).toContain('top 2 certain; 3 and 4 tied');
  });

  test.each(['scaled', 'equal'])('RankSHAP finds the trees’ order within budget: %s', async (planner) => {
    const trees = await attrixJson('stability', ...ROW);
    expect(trees).toMatchObject({ method: 'tree', rows: [{ certified: 10 }] });
    const result = await attrixJson(
      'stability',
      ...ROW,
      '--method',
      'sampled',
      '--budget',
      20_000,
      '--top',
      5,
      '--planner',
      planner,
    );
    expect(result).toMatchObject({ method: 'rankshap', exact: false, rows: [{ certified: 5 }] });
    expect(result.modelRows).toBeLessThanOrEqual(20_000);
    expect(result.rows[0].ranking.slice(0, 5)).toEqual(trees.rows[0].ranking.slice(0, 5));
  });

  test.each([
    [['--game', 'causal', '--sampler', 'gaussian'], 'rankshap'],
    [['--game', 'do', '--mechanisms', 'linear'], 'rankshap'],
    [['--game', 'marginal', '--asymmetric'], 'exact'],
    [['--game', 'marginal', '--method', 'lime', '--top', 1], 'stable-lime'],
  ])('finds the leak first with %j', async (flags, method) => {
    const result = await attrixJson('stability', ...CAUSAL, ...flags);
    expect(result.method).toBe(method);
    expect(result.modelRows).toBeLessThanOrEqual(6000);
    expect(result.rows[0].ranking[0]).toBe('reminders_sent');
    expect(result.rows[0].certified).toBeGreaterThan(0);
  });

  test.each([
    [[0, 1, 2], 3, [], 'every rank certain'],
    [[0, 1, 2, 3], 1, [1, 2, 3], 'top 1 certain; 2 to 4 tied'],
    [[4, 3, 2, 1], 0, [4, 3, 1], 'no rank certain; 1, 2 and 4 tied'],
  ])('words %j, %d, %j', (ranking, certified, tied, words) => {
    expect(describeRanks({ ranking, certified, tied })).toBe(words);
  });
});

describe('explain', () => {
  test.each([
    [['banzhaf'], [2, 1.5, 1.5, -4], false],
    [['weighted-banzhaf', '--keep', 0.1], [0.56, 0.06, 0.06, -4], false],
    [['dynamic-banzhaf', '--probabilities', 'a=0.2, b=0.7'], [2.6, 0.6, 0.84, -4], false],
    [['beta-shapley', '--beta-shape', '4,1'], [0.9, 0.4, 0.4, -4], false],
    [['beta-shapley', '--beta-shape', '1,1'], [2.5, 2, 2, -4], true],
  ])('by %j', async (flags, values, additive) => {
    const result = await attrixJson('explain', ...CUBIC, '--method', ...flags);
    expect(result).toMatchObject({ method: flags[0], exact: true, additive, warnings: [] });
    expectClose(result.rows[0].values, values, 1e-6);
  });

  test('tunes Dynamic Banzhaf in a causal game, and says how that went', async () => {
    const flags = [...CAUSAL, '--game', 'causal', '--sampler', 'gaussian', '--method', 'dynamic-banzhaf'];
    const { rows, modelRows } = await attrixJson('explain', ...flags);
    expect(modelRows).toBeLessThanOrEqual(6000);
    expect(rows[0].tuning.score.value).toBeGreaterThanOrEqual(rows[0].tuning.plainScore.value);
    expect((await attrix('explain', ...CUBIC, '--method', 'dynamic-banzhaf')).stdout).toMatch(
      /do not add up[^]*AOPC/,
    );
  });

  test('shows a surrogate’s fit, and certifies nothing once it has collapsed', async () => {
    const { stdout, stderr } = await attrix(
      'explain',
      ...ROW,
      '--method',
      'lime',
      '--kernel-width',
      0.1,
      '--budget',
      2000,
    );
    expect(stdout).toMatch(/no rank certain[^]*Local fit: R²[^]*Each value is/);
    expect(stderr).toContain('collapsed');
  });
});

describe('faithfulness', () => {
  test('gives the curves of a model worked by hand', async () => {
    const { analysis, rows } = await attrixJson('faithfulness', ...CUBIC, '--greedy');
    const [{ order, deletion, insertion, aopc, random, greedy }] = rows;
    expect([analysis, order]).toEqual(['faithfulness', ['a', TWIN, TWIN, 'd']]);
    expect(deletion.map(({ value }) => value)).toEqual([2.5, -4, -4, -4, 0]);
    expect(insertion.map(({ value }) => value)).toEqual([0, 0.5, 0.5, 6.5, 2.5]);
    expectClose([aopc.value, greedy.aopc.value], [4.4, 4.4], 1e-9);
    // Over all orders, each player is there for half of the curve and the three together for 3/10 of it.
    expect(Math.abs(random.aopc.value - (2.5 - 1.8 + 1.75))).toBeLessThan(4 * random.aopc.standardError);
  });

  test('takes IROF on probabilities when the log-odds are explained, and saves a table', async () => {
    const flags = [...CAUSAL, '--game', 'causal', '--sampler', 'gaussian', '--scale', 'logit'];
    const [{ irof, random, advantage }] = (await attrixJson('faithfulness', ...flags)).rows;
    expect(irof.value).toSatisfy((share) => share > 0 && share < random.irof.value);
    expect(advantage.value).toBeGreaterThan(0);
    await attrix('faithfulness', ...CUBIC, '--out', file('curves.csv'));
    expect(readFileSync(file('curves.csv'), 'utf8')).toContain('0,explanation,1,a,-4,0,0.5,0,4.4');
  });
});

test.each([
  [['stability', ...ROW, '--alpha', 1], 'alpha'],
  [['stability', ...ROW, '--rule', 'set'], 'Give K with --top'],
  [['stability', ...ROW, '--method', 'lime', '--signed'], 'enter the lasso'],
  [['stability', ...ROW, '--method', 'sampled', '--budget', 110], 'Raise the budget'],
  [['explain', ...CUBIC, '--method', 'beta-shapley', '--beta-shape', '4'], 'no Beta shape'],
  [
    ['explain', ...CUBIC, '--method', 'dynamic-banzhaf', '--probabilities', 'e=0.5'],
    'no feature. Choose among',
  ],
  [['explain', ...CUBIC, '--method', 'dynamic-banzhaf', '--probabilities', 'a=1'], 'below 1'],
  [
    ['explain', ...CAUSAL, '--game', 'marginal', '--asymmetric', '--method', 'banzhaf'],
    'cannot give asymmetric',
  ],
  [['faithfulness', ...ROW, '--budget', 150], 'Raise the budget'],
])('refuses bad input %#', async (flags, message) => {
  expect(await attrix(...flags)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});
