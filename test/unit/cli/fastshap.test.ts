import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { openInquiry } from '../../../src/analyses/explain/inquiry';
import { explainOneRow } from '../../../src/analyses/explain/one-row';
import { UNWATCHED } from '../../../src/analyses/job';
import { keyOf } from '../../../src/analyses/learned/content-key';
import { subjectOf } from '../../../src/analyses/learned/fastshap/amortise';
import { courseOf } from '../../../src/analyses/learned/fastshap/course';
import { fastshapView } from '../../../src/analyses/learned/fastshap/view';
import { surrogateScorer } from '../../../src/analyses/learned/surrogate/stand-in';
import { Loader } from '../../../src/analyses/setup/loader';
import { reseeded } from '../../../src/analyses/trust/trial';
import { em1, em2 } from '../../../src/estimators/fastshap/errors';
import { kernelMasks } from '../../../src/learn/amortised/masks';
import { Network } from '../../../src/learn/network/network';
import { Random } from '../../../src/math/random';
import { mean, range, sum } from '../../../src/math/vectors';
import { sweepPlots } from '../../../src/protocol/wording/fastshap-sweep-plots';
import { attrix, attrixJson, fixture, scratchFolder } from '../../support/cli';
import { FEATURE_COUNT, normalWorld, trueValues, worthsOf, writeWorld } from '../../support/dependent-probit';
import { expectClose, relativeGap } from '../../support/numbers';

const file = scratchFolder();
const flat = (result, field = 'values') => result.rows.flatMap((row) => row[field]);
const cellsOf = (table) =>
  readFileSync(table, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));
const expectAdditive = ({ rows }) =>
  expectClose(
    rows.map(({ values, baseline }) => baseline + sum(values)),
    rows.map(({ prediction }) => prediction),
    1e-9,
  );

describe('the probit model at correlation 0.9', () => {
  const [world, random] = [normalWorld(0.9), new Random(0)];
  const { model, data: background } = writeWorld(world, 6400, random, path.dirname(file('any')));
  const tests = range(19).map(() => world.draw(random));
  const header = readFileSync(background, 'utf8').split('\n', 1);
  const data = file('tests.csv', [...header, ...tests.map((row) => row.join())].join('\n'));
  const flags = [
    '--model',
    model,
    '--data',
    data,
    '--background',
    background,
    '--game',
    'surrogate',
    '--epochs',
    6,
  ];
  const truths = [];
  const truthOf = (row) => (truths[row] ??= trueValues(world, tests[row]));
  const errorOf = async ({ rows }) =>
    mean(await Promise.all(rows.map(async ({ row, values }) => em2(values, await truthOf(row)))));

  test("the surrogate's EM1 is under 0.06", async () => {
    const options = { game: 'surrogate', epochs: 6 };
    const { question } = await openInquiry({ model, data, background, options }, new Loader(), UNWATCHED);
    const { guess } = await surrogateScorer(question, options, UNWATCHED);
    const errors = [];
    for (const [at, row] of tests.entries()) {
      const masks = kernelMasks(100, FEATURE_COUNT, random, false);
      errors.push(em1(await guess(question.setup.data.rows([at]), masks), worthsOf(world, row, masks)));
    }
    expect(mean(errors)).toBeLessThan(0.06);
  });

  test("FastSHAP's EM2 against the true conditional values is under 0.008, on rows that it never saw", async () => {
    const result = await attrixJson('explain', ...flags, '--method', 'fastshap');
    expect(await errorOf(result)).toBeLessThan(0.008);
    expect(result.standIns.map(({ name }) => name)).toEqual(['Surrogate', 'FastSHAP']);
    expectAdditive(result);
  });

  test('the surrogate game is pinned to the model, and serves other estimators', async () => {
    const exact = await attrixJson('explain', ...flags, '--rows', '0-3');
    const { predictions } = await attrixJson('predict', ...flags.slice(0, 4), '--rows', '0-3');
    expectClose(
      flat(exact, 'prediction'),
      predictions.map(([, chance]) => chance),
      1e-6,
    );
    expectAdditive(exact);
    expect(await errorOf(exact)).toBeLessThan(0.008);
    expect(exact.standIns[0].fit.rSquared).toBeGreaterThan(0.9);

    const kernel = await attrixJson(
      'explain',
      ...flags,
      '--rows',
      '0-3',
      '--method',
      'kernel',
      '--budget',
      600,
    );
    expect(kernel.exact).toBe(false);
    expect(relativeGap(flat(kernel), flat(exact))).toBeLessThan(0.1);
    const [{ interactions }] = (await attrixJson('interactions', ...flags, '--rows', 0, '--index', 'sii'))
      .rows;
    const singles = interactions.filter(({ features }) => features.length === 1);
    const valueOf = ({ features }) => exact.rows[0].values[exact.features.indexOf(features[0])];
    expectClose(
      singles.map(({ value }) => value),
      singles.map(valueOf),
      1e-6,
    );
    const [{ ranking }] = (await attrixJson('stability', ...flags, '--rows', 0)).rows;
    const sizes = ranking.map((name) => Math.abs(valueOf({ features: [name] })));
    expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
  });

  test('`train surrogate` finds it closer to the conditional game, and exports it', async () => {
    const own = flags.filter((flag) => !['--game', 'surrogate'].includes(flag));
    const { checks } = await attrixJson('train', 'surrogate', ...own, '--out', file('surrogate.onnx'));
    expect(checks.advantage.value).toBeGreaterThan(2 * checks.advantage.standardError);
    expect(checks.marginal[0].em1.value).toBeGreaterThan(checks.marginal[3].em1.value);

    const network = await Network.open(readFileSync(file('surrogate.onnx')));
    const mask = [1, 1, 0, 1, 0, 0, 0, 0, 1, 0];
    const hidden = tests[0].map((cell, at) => (mask[at] ? cell : NaN));
    const { predictions } = await network.run({ rows: [...tests[0], ...hidden], mask: [...mask, ...mask] });
    await network.close();
    expectClose(predictions[1], world.worth(tests[0], mask), 0.15);
    expectClose(predictions[3], predictions[1], 1e-6);
  });
});

describe('the marginal game of a small table', () => {
  const { file: own, withBackground, expected } = fixture('mlp-multiclass');
  const flags = [...withBackground, '--epochs', 5, '--explainers', file('kept')];
  const byFastShap = (...more) => attrixJson('explain', ...flags, '--method', 'fastshap', ...more);
  const study = {
    model: own('model.onnx'),
    data: own('data.csv'),
    background: own('background.csv'),
    target: expected.target,
  };
  const loader = new Loader();

  test('the tab trains only when asked, and the row view then shows FastSHAP first', async () => {
    const options = { epochs: 5, scale: 'output' };
    const view = (wish, seed = 0) =>
      fastshapView(
        { study: { ...study, options: { ...options, seed } }, row: 1, wish },
        loader,
        UNWATCHED,
        () => {},
      );
    const shown = async (changes) => {
      const offers = [];
      const changed = { ...study, options: { ...options, ...changes } };
      const last = await explainOneRow(changed, 1, loader, UNWATCHED, (partial) => offers.push(partial()));
      return [...offers, last].map(({ summary }) => summary.method);
    };
    expect(await view()).toEqual({ isSuited: true });
    expect(await shown()).toEqual(['exact']);

    const { row } = await view({ ticket: 'first' });
    expect(await view({ ticket: 'first' }, 1)).toEqual({ isSuited: true });
    expectClose(
      row.reference.values,
      expected.explanations.find(({ row, scale }) => row === 1 && scale === 'output').values,
      1e-5,
    );
    expect((await view()).row).toEqual(row);
    expect(await shown()).toEqual(['fastshap', 'exact']);
    expect(await shown({ method: 'fastshap' })).toEqual(['fastshap', 'exact']);
  });

  test("the tab's true values are not those of SHAP-KL when that is the study's method", async () => {
    const view = (more) =>
      fastshapView(
        { study: { ...study, options: { epochs: 5, scale: 'output', ...more } }, row: 1 },
        loader,
        UNWATCHED,
        () => {},
      );
    const { row } = await view({ method: 'shap-kl', game: 'marginal' });
    expect(row.reference).toEqual((await view()).row.reference);
  });

  test('a check with another seed keeps the surrogate, and is not taken for a study with that seed', async () => {
    const open = (seed) =>
      openInquiry({ ...study, options: { game: 'surrogate', epochs: 1, seed } }, loader, UNWATCHED);
    const inquiries = [await open(0), reseeded(await open(0), 1), await open(1)];
    const courses = await Promise.all(inquiries.map((inquiry) => courseOf(inquiry, UNWATCHED)));
    const keys = await Promise.all(
      courses.map((course) => keyOf(subjectOf(course.inquiry.question, course))),
    );
    expect(courses[1].surrogate.file).toBe(courses[0].surrogate.file);
    expect(new Set(keys).size).toBe(3);
  });

  test('an edited row is explained by the network that was trained on the table', async () => {
    const [name] = expected.features;
    const asked = [...flags, '--method', 'fastshap', '--scale', 'output', '--rows', 0, '--set', `${name}=1`];
    const { before, after } = await attrixJson('what-if', ...asked);
    expect(after.values).not.toEqual(before.values);
    expectAdditive({ rows: [before, after] });
    expect(readdirSync(file('kept'))).toHaveLength(1);
  });

  test('FastSHAP is within 20% of the exact values, and its intervals hold them', async () => {
    const [found, exact] = [
      await byFastShap('--scale', 'output'),
      await attrixJson('explain', ...flags, '--scale', 'output'),
    ];
    const [values, truth, errors] = [flat(found), flat(exact), flat(found, 'standardErrors')];
    expect(relativeGap(values, truth)).toBeLessThan(0.2);
    expect(Math.min(...errors)).toBeGreaterThan(0);
    expect(
      mean(values.map((value, at) => +(Math.abs(value - truth[at]) <= 1.96 * errors[at]))),
    ).toBeGreaterThan(0.9);
    expect(found.exact).toBe(false);
    expectAdditive(found);
    expect((await byFastShap('--scale', 'output', '--rows', 7)).rows).toEqual([found.rows[7]]);
    expect(readdirSync(file('kept'))).toHaveLength(1);
  });

  test('`train fastshap` reports the true error of its audit, and exports the same network', async () => {
    const { audit, cost } = await attrixJson(
      'train',
      'fastshap',
      ...flags,
      '--scale',
      'output',
      '--out',
      file('fastshap.onnx'),
    );
    const found = await byFastShap('--scale', 'output', '--rows', audit.rows.join());
    const exact = await attrixJson('explain', ...flags, '--scale', 'output', '--rows', audit.rows.join());
    expectClose(audit.relativeError, relativeGap(flat(found), flat(exact)), 1e-5);
    expect(cost.combinations[1].perRow.model).toBe((2 ** 6 - 2) * 8 + 1);

    expect((await attrix('train', 'fastshap', ...flags, '--scale', 'output')).stdout).toContain(
      'training pays off from',
    );

    const network = await Network.open(readFileSync(file('fastshap.onnx')));
    const [{ row, prediction, baseline, values, standardErrors }] = found.rows;
    const outputs = await network.run({
      rows: cellsOf(own('data.csv'))[row].slice(0, -1),
      total: [prediction - baseline],
    });
    await network.close();
    expectClose([...outputs.values, ...outputs.standardErrors], [...values, ...standardErrors], 1e-5);
  });
});

test('the sweeps run on mixed columns, in all four combinations', async () => {
  const flags = [
    ...fixture('columns-mixed-trees').withBackground,
    '--epochs',
    1,
    '--training-coalitions',
    8,
    '--sweeps',
  ];
  const { sweeps } = await attrixJson('train', 'fastshap', ...flags);
  expect(sweeps.combinations.map(({ game, method }) => `${game} ${method}`)).toEqual([
    'marginal fastshap',
    'marginal kernel',
    'surrogate fastshap',
    'surrogate kernel',
  ]);
  // Seven features have few enough coalitions for Kernel SHAP to meet them all.
  expect(sweeps.combinations[3].em2.value).toBeLessThan(1e-9);
  expect(sweeps.kernel.paired.at(-1).value).toBeLessThan(sweeps.kernel.unpaired[1].value);
  expect(sweeps.trainingCoalitions.map(({ coalitions }) => coalitions)).toEqual([2, 8, 32, 64]);
  expect(Math.min(sweeps.seeds.spread, sweeps.surrogate.seeds.spread)).toBeGreaterThan(0);
  expect(
    sweepPlots(sweeps)
      .map(({ finding }) => finding)
      .join(),
  ).not.toMatch(/NaN|undefined/);
});

test.each([
  ['xgboost-binary-missing', ['--scale', 'logit', '--no-append-mask'], true],
  ['forest-multi-output', [], true],
  ['mlp-multiclass', ['--train-on', 'labels', '--scale', 'logit'], false],
])('the surrogate game of %s %j', async (name, more, isPinned) => {
  const flags = [...fixture(name).flags, '--rows', 0, '--epochs', 2, ...more];
  const [result, marginal] = [
    await attrixJson('explain', ...flags, '--game', 'surrogate'),
    await attrixJson('explain', ...flags),
  ];
  expectAdditive(result);
  const ends = ({ rows: [{ prediction, baseline }] }) => [prediction, baseline];
  expect(relativeGap(ends(result), ends(marginal)) < 1e-5).toBe(isPinned);
});

test('the penalty and unpaired coalitions change what is learned, and a poor network says so', async () => {
  const flags = [
    ...fixture('mlp-binary').flags,
    '--rows',
    0,
    '--method',
    'fastshap',
    '--epochs',
    1,
    '--training-coalitions',
    1,
  ];
  const results = [];
  for (const more of [['--no-paired'], ['--no-paired', '--efficiency-penalty', 1000]])
    results.push(await attrixJson('explain', ...flags, ...more));
  expect(flat(results[1])).not.toEqual(flat(results[0]));
  expect(results[1].converged).toBe(false);
  expect(results[1].warnings.join()).toContain('off on held-out rows');
});

test.each([
  [
    ['--method', 'fastshap', '--game', 'conditional', '--sampler', 'gaussian'],
    'marginal or surrogate values',
  ],
  [['--game', 'surrogate', '--background-size', 3], 'cannot be trained on 3 rows'],
  [['--method', 'fastshap', '--data', fixture('mlp-binary').file('background.csv')], 'needs 20 rows'],
])('refuses %j', async (more, message) => {
  const { code, stderr } = await attrix('explain', ...fixture('mlp-binary').flags, ...more);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
