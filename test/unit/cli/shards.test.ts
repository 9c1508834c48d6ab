import { copyFileSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { methodSchema } from '../../../src/protocol/options/options';
import { attrix, attrixJson, fixture, SAMPLE, scratchFolder } from '../../support/cli';

const file = scratchFolder();
const network = fixture('mlp-binary');
const graph = file(
  'weather.dag',
  'dag { hour -> temperature -> humidity  pressure -> wind  holiday  temperature -> target  wind -> target }',
);
const words = (text) => text.split(' ').filter(Boolean);
const FEW = [...network.flags, '--rows', '9,2-3'];

async function succeed(...args) {
  const { code, stdout, stderr } = await attrix(...args);
  expect(code, stderr).toBe(0);
  return stdout;
}

let made = 0;
async function shardsOf(flags, count) {
  const files = Array.from({ length: count }, () => file(`shard-${made++}.json`));
  for (const [index, out] of files.entries())
    await succeed('explain', ...flags, '--shard', `${index}/${count}`, '--out', out);
  return files;
}

/** The single run holds all of its rows, and so takes another path than the shards. */
async function expectSame(flags, count = 2) {
  const single = await succeed('explain', ...flags, '--json');
  expect(await succeed('merge', ...(await shardsOf(flags, count)).reverse(), '--json')).toBe(single);
  return JSON.parse(single);
}

describe('merged shards are the single run, byte for byte', () => {
  const SMALL = '--budget 400 --background-size 10';
  const SETTINGS = {
    exact: '--background-size 4',
    kernel: '--budget 1200 --background-size 10',
    owen: '--background-size 1',
    importance: `--game conditional --sampler gaussian --asymmetric --graph ${graph} --budget 800`,
    fastshap: '--epochs 1 --background-size 4',
    'shap-kl': '--epochs 1',
    'fastshap-kl': '--epochs 1',
    harsanyinet: '--epochs 1 --units 12',
    'dynamic-banzhaf': '--budget 600 --background-size 10',
    dlime: '--row-clusters 1',
    'gp-shap': '--background-size 10',
    'bayes-shap': '--game conditional --coalitions 16',
    'bayes-gp-shap': '--game conditional --coalitions 16',
  };
  const MODELS = {
    tree: fixture('xgboost-binary-missing').flags,
    linear: fixture('logistic-multinomial').flags,
  };

  // The prior takes the path of the other processes, after explaining many rows to learn from.
  test.each(methodSchema.options.filter((method) => method !== 'shapley-prior'))(
    'the method %s',
    async (method) => {
      const flags = MODELS[method] ?? FEW;
      await expectSame([...flags, '--method', method, ...words(SETTINGS[method] ?? SMALL)]);
    },
  );

  test.each([
    '--game conditional --sampler empirical',
    '--game conditional --sampler copula --asymmetric',
    '--game causal --sampler gaussian',
    '--game do --mechanisms linear',
    '--game do --mechanisms linear --outcome',
    '--game surrogate --epochs 1',
  ])('%s', async (game) => {
    await expectSame([...FEW, '--graph', graph, '--budget', 800, ...words(game)]);
  });

  test('--game path-dependent', async () => {
    const model = 'test/fixtures/native/lightgbm-categories.txt';
    const data = file('categories.csv', JSON.parse(readFileSync(`${model}.expected`, 'utf8')).data);
    await expectSame(['--model', model, '--data', data, '--game', 'path-dependent']);
  });

  test('with the warnings that count rows', async () => {
    const { warnings } = await expectSame([...FEW, '--budget', 130, '--tolerance', 0.0001], 3);
    expect(warnings.join()).toMatch(/3 rows did not converge.*as few as/);
  });

  test('for trees with categories, over several chunks of rows', async () => {
    await expectSame([...SAMPLE, '--rows', '900-999,0-49'], 3);
  });

  test('when some shards are empty', async () => {
    const { rows } = await expectSame([...network.flags, '--rows', '7,1', '--budget', 200], 5);
    expect(rows.map(({ row }) => row)).toEqual([7, 1]);
  });

  test.each(['csv', 'parquet', 'json'])('and so is the .%s file', async (ending) => {
    const flags = [...FEW, '--method', 'lime', '--budget', 200];
    const [single, merged] = [file(`single.${ending}`), file(`merged.${ending}`)];
    await succeed('explain', ...flags, '--out', single);
    await succeed('merge', ...(await shardsOf(flags, 2)), '--out', merged);
    expect(readFileSync(merged)).toEqual(readFileSync(single));
  });

  test('and so is the summary in the terminal', async () => {
    const { flags } = fixture('xgboost-regressor');
    expect(await succeed('merge', ...(await shardsOf(flags, 2)))).toBe(await succeed('explain', ...flags));
  });
});

describe('shard files', () => {
  const trees = fixture('xgboost-regressor');
  const STORED = ['0', '1', '2'].map((index) => `test/fixtures/shards/version-1-${index}.json`);

  test('of version 1 still merge', async () => {
    const expected = JSON.parse(readFileSync('test/fixtures/shards/version-1-single.json', 'utf8'));
    expect(await attrixJson('merge', ...STORED)).toEqual(expected);
  });

  test('may come from standard output, be laid out anew, and be made from copies of the files', async () => {
    const copy = file('copy.csv');
    copyFileSync(trees.file('data.csv'), copy);
    const first = await attrixJson('explain', ...trees.flags, '--shard', '0/2');
    const second = await succeed(
      'explain',
      ...trees.flags,
      '--data',
      copy,
      '--seed',
      0,
      '--shard',
      '1/2',
      '--json',
    );
    expect(first.rows).toHaveLength(15);
    const files = [file('pretty.json', JSON.stringify(first, null, 2)), file('piped.json', second)];
    expect(await attrixJson('merge', ...files)).toEqual(await attrixJson('explain', ...trees.flags));
  });

  test('are not worked out twice, unless the question has changed', async () => {
    const [out] = await shardsOf(trees.flags, 1);
    const before = readFileSync(out, 'utf8');
    const again = (...more) => attrix('explain', ...trees.flags, '--shard', '0/1', '--out', out, ...more);
    expect((await again()).stderr).toContain('already holds this shard');
    expect(readFileSync(out, 'utf8')).toBe(before);
    await again('--rows', 3);
    expect((await attrixJson('merge', out)).rows).toMatchObject([{ row: 3 }]);
  });

  const other = async (...more) => [
    (await shardsOf(trees.flags, 2))[0],
    (await shardsOf([...trees.flags, ...more], 2))[1],
  ];
  const edited = (change) => [
    STORED[0],
    STORED[1],
    file('edited.json', change(readFileSync(STORED[2], 'utf8'))),
  ];
  const moreData = () =>
    file('more.csv', readFileSync(trees.file('data.csv'), 'utf8').replace(/\n\d/, '\n99'));

  test.each([
    ['another seed', () => other('--seed', 1), /different questions: they differ in "seed"/],
    ['other rows', () => other('--rows', '0-9'), /differ in "rows"/],
    ['other data', () => other('--data', moreData()), /differ in "data"/],
    [
      'another count',
      async () => [...(await shardsOf(trees.flags, 1)), (await other())[1]],
      /shard of 1, and .* of 2/,
    ],
    ['a missing one', () => [STORED[0], STORED[2]], /A shard is missing: 1\/3\./],
    ['a doubled one', () => [...STORED, STORED[1]], /are both shard 1\/3/],
    ['a whole result', () => ['test/fixtures/shards/version-1-single.json'], /is no shard/],
    ['a table', () => [trees.file('data.csv')], /is no shard/],
    ['no such file', () => [file('absent.json')], /no such file/],
    ['a cut in a row', () => edited((text) => text.slice(0, -30)), /cut short or damaged/],
    ['a cut in the head', () => edited((text) => text.slice(0, 300)), /cut short or damaged/],
    ['a lost value', () => edited((text) => text.replace(/"values":\[[^,]*,/, '"values":[')), /damaged/],
    ['a later version', () => edited((text) => text.replace('"version":1', '"version":2')), /later Attrix/],
    ['saving over a shard', () => [...edited(String), '--out', file('edited.json')], /one of the inputs/],
  ])('merge refuses %s', async (_, args, message) => {
    expect(await attrix('merge', ...(await args()), '--json')).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });

  test.each([
    ...['2/2', '0/0', '1', '-1/2', '0.5/2'].map((name) => [['--shard', name], /Write it as I\/N/]),
    [['--shard', '0/2', '--out', file('shard.csv')], /saved as JSON/],
    [['--shard', '0/2', '--text-column', 'target'], /takes a table/],
    [[file('study.attrix.json', '{"schemaVersion":1,"data":"x.csv","options":{"shard":"0/2"}}')], /shard/],
  ])('explain refuses %j', async (args, message) => {
    expect(await attrix('explain', ...trees.flags, ...args)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  });
});
