import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { explainRows } from '../../../src/analyses/explain/explain';
import { openInquiry } from '../../../src/analyses/explain/inquiry';
import { manyRowsView } from '../../../src/analyses/explain/views';
import { withExactPartners } from '../../../src/analyses/interactions/partners';
import { UNWATCHED } from '../../../src/analyses/job';
import { Loader } from '../../../src/analyses/setup/loader';
import { Random } from '../../../src/math/random';
import { mean, range, sum } from '../../../src/math/vectors';
import { attrix, attrixJson, SAMPLE, scratchFolder } from '../../support/cli';
import { expectClose } from '../../support/numbers';
import { node, onnxModel } from '../../support/onnx';

const file = scratchFolder();
const NAMES = [...'abcdefghijklmnop'];
const table = (name, rows) => file(name, [NAMES.slice(0, rows[0].length), ...rows].join('\n'));
const valuesOf = ({ rows }) => rows.map(({ interactions }) => interactions.map(({ value }) => value));
const byName = ({ rows: [{ interactions }] }) =>
  Object.fromEntries(interactions.map((each) => [each.features.join(''), each]));

/** a x b x c, plus the sum of all features. */
function productModel(width) {
  const pick = (weightOf) => [[width, 1], range(width).map(weightOf)];
  const constants = Object.fromEntries([0, 1, 2].map((at) => [`w${at}`, pick((column) => +(column === at))]));
  const nodes = [
    ...['0', '1', '2', 's'].map((name) => node('MatMul', ['x', `w${name}`], `t${name}`)),
    node('Mul', ['t0', 't1'], 'pair'),
    node('Mul', ['pair', 't2'], 'triple'),
    node('Add', ['triple', 'ts'], 'y'),
  ];
  return file(`product-${width}.onnx`, onnxModel(width, nodes, { ...constants, ws: pick(() => 1) }));
}

function productFlags(width, background) {
  const data = table(`ones-${width}.csv`, [range(width).map(() => 1)]);
  const reference = table(`background-${width}-${background.length}.csv`, background);
  return ['interactions', '--model', productModel(width), '--data', data, '--background', reference];
}

describe('a three-way product against zeros', () => {
  const flags = productFlags(4, [[0, 0, 0, 0]]);

  test('every subset up to the order is listed, with its closed form', async () => {
    const result = await attrixJson(...flags, '--order', 3);
    expect(result).toMatchObject({
      schemaVersion: 1,
      analysis: 'interactions',
      index: 'sii',
      method: 'exact',
      exact: true,
      warnings: [],
    });
    expect(Object.keys(byName(result)).join(' ')).toBe('a b c d ab ac ad bc bd cd abc abd acd bcd');
    expectClose(valuesOf(result), [4 / 3, 4 / 3, 4 / 3, 1, 0.5, 0.5, 0, 0.5, 0, 0, 1, 0, 0, 0], 1e-9);
    expect(byName(result).ad).toMatchObject({ standardError: 0, clear: false });
  });

  test('all indices come from the same model rows', async () => {
    const [one, all] = [
      await attrixJson(...flags),
      await attrixJson(...flags, '--index', 'sti', '--all-indices'),
    ];
    const { value, others } = byName(all).ab;
    expectClose(
      [value, ...['sii', 'k-sii', 'fsi', 'banzhaf'].map((index) => others[index].value)],
      [1 / 3, 0.5, 0.5, 0.5, 0.5],
      1e-9,
    );
    expect(all.modelRows).toBe(one.modelRows);
  });

  test('the table names the strongest, and the CSV has a line for each subset', async () => {
    expect((await attrix(...flags, '--order', 3)).stdout).toMatch(/interaction\n {2}a × b × c +\+1\.000\n/);
    await attrix(...flags, '--out', file('pairs.csv'));
    const lines = readFileSync(file('pairs.csv'), 'utf8').trim().split(/\r?\n/);
    expect(lines).toHaveLength(11);
    expect([lines[0], lines[5]]).toEqual([
      'row,feature 1,feature 2,clear,sii,sii (standard error)',
      '0,a,b,true,0.5,0',
    ]);
  });

  test.each([
    [['--order', 0], /order/],
    [['--index', 'shapley'], /sii/],
    [['--method', 'kernel'], /sampled/],
    [['--method', 'tree'], /sum of trees/],
    [['--asymmetric'], /no asymmetric ones/],
    [['--outcome'], /observed outcome/],
    [['--budget', 5], /budget is 5/],
  ])('%j is refused', async (more, message) => {
    const { code, stderr } = await attrix(...flags, ...more);
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});

test('a wide black box is sampled within the budget, with intervals that cover and bounds', async () => {
  const random = new Random(1);
  const background = range(10).map(() => NAMES.map(() => random.next() - 0.5));
  const flags = [...productFlags(16, background), '--budget', 12_000];
  const result = await attrixJson(...flags, '--warm-up', '--bound-error', 0.5);
  expect(result).toMatchObject({ method: 'sampled', exact: false, rows: [{ emptyStrata: 0 }] });
  expect(result.modelRows).toBeLessThanOrEqual(12_000);
  expect(result.rows[0].bounds[1].chebyshev).toBeLessThan(0.05);

  const truth = mean(background.map(([a, b, c]) => ((1 - a) * (1 - b) * (1 + c)) / 2));
  const { ab } = byName(result);
  expect(Math.abs(ab.value - truth)).toBeLessThan(4 * ab.standardError);
  expect(ab.clear).toBe(true);
  const idle = result.rows[0].interactions.filter(({ features }) => features[1] > 'c');
  expect(
    mean(idle.map(({ value, standardError }) => +(Math.abs(value) <= 1.96 * standardError))),
  ).toBeGreaterThan(0.88);
  expect(await attrixJson(...flags)).toEqual(await attrixJson(...flags));
});

test.each(['sii', 'k-sii', 'sti', 'fsi', 'banzhaf'])(
  '%s from the trees equals enumeration',
  async (index) => {
    const flags = [
      'interactions',
      ...SAMPLE,
      '--rows',
      '0,4',
      '--background-size',
      5,
      '--order',
      3,
      '--index',
      index,
    ];
    const [trees, enumerated] = [await attrixJson(...flags), await attrixJson(...flags, '--method', 'exact')];
    expect([trees.method, enumerated.method]).toEqual(['tree', 'exact']);
    expectClose(valuesOf(trees), valuesOf(enumerated), 1e-5);
    const [{ prediction, baseline }] = trees.rows;
    if (!['sii', 'banzhaf'].includes(index))
      expect(baseline + sum(valuesOf(trees)[0])).toBeCloseTo(prediction, 6);
  },
);

test.each(['causal', 'do'])(
  'in the %s game, a cause and its effect are redundant in a linear model',
  async (game) => {
    // b = a + noise, and the model reads b. With both at 2, either alone already gives the whole prediction.
    const random = new Random(2);
    const rows = range(3000)
      .map(() => random.normal())
      .map((a) => [a, a + 0.5 * random.normal()]);
    const model = file(
      'second.onnx',
      onnxModel(2, [node('MatMul', ['x', 'w'], 'y')], {
        w: [
          [2, 1],
          [0, 1],
        ],
      }),
    );
    const result = await attrixJson(
      ...['interactions', '--model', model, '--data', table('twos.csv', [[2, 2]]), '--game', game],
      ...['--background', table('chain.csv', rows), '--graph', file('chain.dag', 'dag { a -> b }')],
      ...(game === 'do' ? ['--mechanisms', 'linear'] : ['--sampler', 'gaussian']),
    );
    const { ab } = byName(result);
    expect(Math.abs(ab.value + 2)).toBeLessThan(0.1);
    expect([result.exact, ab.clear, ab.standardError > 0]).toEqual([false, true, true]);
  },
);

test('more values than fit in memory are refused', async () => {
  const { code, stderr } = await attrix('interactions', ...SAMPLE, '--order', 10, '--all-indices');
  expect([code, stderr]).toEqual([2, expect.stringContaining('Choose at most 782 rows')]);
});

test('the view of many rows names the partners that exact pairs give', async () => {
  const study = { model: SAMPLE[1], data: SAMPLE[3], options: {} };
  const inquiry = await openInquiry(study, new Loader(), UNWATCHED);
  const plotted = manyRowsView(
    inquiry.question.setup,
    await explainRows(inquiry, range(200), UNWATCHED),
    200,
  );
  const { partners } = await withExactPartners(plotted, inquiry, UNWATCHED);

  const { features, rows } = await attrixJson('interactions', ...SAMPLE, '--rows', '0-199');
  const strength = (one, other) => {
    const at = rows[0].interactions.findIndex(
      ({ features: pair }) => one !== other && pair.includes(one) && pair.includes(other),
    );
    return at < 0 ? 0 : sum(rows.map(({ interactions }) => Math.abs(interactions[at].value)));
  };
  const strongest = (one) => features.toSorted((a, b) => strength(one, b) - strength(one, a))[0];
  expect(partners.map((partner) => features[partner])).toEqual(features.map(strongest));
  expect(plotted.partners[features.indexOf('income')]).toBe(partners[features.indexOf('income')]);
});
