import { describe, expect, it } from 'vitest';
import { audit } from '../../../../src/analyses/audit/audit';
import { UNWATCHED } from '../../../../src/analyses/job';
import { Loader } from '../../../../src/analyses/setup/loader';
import { valueEvidence } from '../../../../src/analyses/value/rows/evidence';
import { Random } from '../../../../src/math/random';
import { range } from '../../../../src/math/vectors';
import { scratchFolder } from '../../../support/cli';

const scratch = scratchFolder();

/** Rows in which y = 2a + b + c / 2 + noise. `change` may edit each. */
function table(seed, change = (row) => row, count = 400) {
  const random = new Random(seed);
  return range(count).map((index) => {
    const [a, b, c, d] = [5 + random.normal(), random.normal(), 20 + 2 * random.normal(), random.normal()];
    return change({ a, b, c, d, y: 2 * a + b + c / 2 + 0.7 * random.normal() }, random, index);
  });
}

const truth = ([a, b, c]) => 2 * a + b + c / 2;

/** Audits a function of the four columns, which it takes by position. */
function check({ model = truth, data = table(1), train = undefined, offer = undefined }) {
  const write = (name, rows) =>
    scratch(name, [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => cells.join()).join('\n'));
  const loader = new Loader();
  const predict = ({ count, cells }) =>
    Promise.resolve(Float64Array.from(range(count), (row) => model(cells.subarray(4 * row, 4 * row + 4))));
  const started = {
    name: 'model',
    task: 'regression',
    outputs: ['y'],
    warnings: [],
    predict,
    structure: () => Promise.resolve(undefined),
  };
  loader.model = () =>
    Promise.resolve({
      name: 'model',
      inputs: [{ name: 'x', type: 'number', width: 4 }],
      start: () => Promise.resolve(started),
    });
  const study = {
    model: 'model',
    data: write('data.csv', data),
    train: train && write('train.csv', train),
    target: 'y',
    options: {},
  };
  return audit(study, loader, UNWATCHED, offer);
}

const edited = (edit, seed = 1) =>
  table(seed, (row, random, index) => ({ ...row, ...edit(row, random, index) }));
const train = table(2);

describe('the first finding', () => {
  it.each([
    [
      'a noisy copy',
      'leakage:d',
      /gives the target away/,
      { model: (x) => x[3], data: edited(({ y }, random) => ({ d: y + 0.6 * random.normal() })) },
    ],
    [
      'parts of a sum',
      'leakage:b+d',
      /exactly from [bd] \+ [bd]/,
      { model: (x) => x[1] + x[3], data: edited(({ y, b }) => ({ d: y - b })) },
    ],
    [
      'a row number',
      'identifier:d',
      /row number/,
      { model: (x) => truth(x) + (x[3] - 200) / 100, data: edited((row, random, d) => ({ d })) },
    ],
    ['noise that is used', 'harmful-feature:d', /worse/, { model: (x) => truth(x) + x[3] }],
    [
      'a tie that held only in training',
      'harmful-feature:d',
      /tie has all but gone/,
      {
        model: (x) => (truth(x) + x[3]) / 2,
        train: edited(({ y }, random) => ({ d: y + random.normal() }), 2),
        data: edited((row, random, index) => ({ d: train[index].y + random.normal() })),
      },
    ],
    ['another unit', 'shift:a', /100 times/, { train, data: edited(({ a }) => ({ a: 100 * a })) }],
    [
      'a sentinel',
      'shift:c',
      /-999/,
      { train, data: edited(({ c }, random, index) => ({ c: index % 10 ? c : -999 })) },
    ],
    ['a default', 'shift:a', /constant/, { train, data: edited(() => ({ a: 5 })) }],
    ['a swap', 'shift:a+c', /swapped/, { train, data: edited(({ a, c }) => ({ a: c, c: a })) }],
    [
      'shuffled labels',
      'mapping:constant',
      /constant/,
      { data: edited((row, random, index) => ({ y: train[index].y })) },
    ],
    [
      'a model that was taught shuffled labels',
      'mapping:constant',
      /features say nothing of the labels/,
      { model: (x) => 20 + x[1] / 10, train: edited((row, random, at) => ({ y: train[at].y }), 3) },
    ],
    [
      'a slice',
      'weak-slice:d',
      /"d" > /,
      { data: edited(({ y, d }, random) => ({ y: d > 0.8 ? y + 3 * random.normal() : y })) },
    ],
    ['a bias', 'calibration', /biased/, { model: (x) => truth(x) + 1 }],
  ])('names %s', async (_, id, message, setting) => {
    const [first] = (await check(setting)).findings;
    expect(first).toMatchObject({ id, message: expect.stringMatching(message) });
    expect(first.severity).not.toBe('info');
  });

  it.each([
    ['a constant model', { model: () => 20 }],
    [
      'another unit in some rows',
      { train, data: edited(({ a }, random, at) => ({ a: at % 5 ? a : 100 * a })) },
    ],
  ])('is an error for %s', async (_, setting) => {
    expect((await check(setting)).findings[0].severity).toBe('error');
  });

  it('gives the order that puts the columns right', async () => {
    const { findings } = await check({ data: table(1, ({ a, b, c, d, y }) => ({ c, a, b, d, y })) });
    expect(findings[0]).toMatchObject({
      id: 'mapping:order',
      severity: 'error',
      features: ['a', 'b', 'c', 'd'],
    });
    expect(findings.slice(1).every(({ severity }) => severity !== 'error')).toBe(true);
  });

  it('lists the rows that are also in training', async () => {
    const { findings } = await check({ train, data: [...train.slice(0, 50), ...table(1)] });
    expect(findings[0]).toMatchObject({ kind: 'overlap', severity: 'error', rows: range(50) });
  });

  it('lists the training rows with wrong labels', async () => {
    const { findings } = await check({
      train: edited(({ y }, random, index) => ({ y: index % 10 ? y : y + 15 }), 2),
    });
    expect(findings[0]).toMatchObject({ id: 'label-noise:train', file: 'train' });
    expect(findings[0].rows.slice(0, 30).filter((row) => row % 10)).toEqual([]);
    expect(findings[0].values).toHaveLength(findings[0].rows.length);
    expect(Math.max(...findings[0].values.slice(0, 30))).toBeLessThan(0);
    expect(findings[0].link.tab).toBe('Data');
  });

  it('says why rows cannot be valued, and does not fail', async () => {
    const study = { data: scratch('unlabelled.csv', 'a,b\n1,2\n3,4'), target: 'y', options: {} };
    expect(await valueEvidence(study, { file: 'data', rows: [0] }, new Loader(), UNWATCHED)).toEqual({
      sentence: expect.stringContaining('could not be valued'),
    });
  });

  it('names a model that knows its training rows by heart', async () => {
    const known = new Map(train.map(({ a, y }) => [a, y]));
    const { findings } = await check({ train, model: (x) => known.get(x[0]) ?? 2 * x[0] + 10 });
    expect(findings[0]).toMatchObject({ id: 'overfit', severity: 'warning' });
  });
});

describe('a sound model', () => {
  const alarms = ({ findings }) =>
    findings.filter(({ severity }) => severity !== 'info').map(({ message }) => message);

  it.each([3, 4, 5])('raises no alarm with seed %i', async (seed) => {
    expect(alarms(await check({ train, data: table(seed) }))).toEqual([]);
  });

  it('may follow a law in which one column decides nearly all', async () => {
    const law = ([a, b]) => a * a + b;
    const data = edited(({ a, b }, random) => ({ y: law([a, b]) + 0.1 * random.normal() }));
    expect(alarms(await check({ model: law, data }))).toEqual([]);
  });

  it('may have rows that coincide in a discrete table', async () => {
    const rounded = (seed) =>
      edited(({ a, b, c }, random) => {
        const x = [a, b, c / 2].map(Math.round);
        return { a: x[0], b: x[1], c: 2 * x[2], d: 0, y: 2 * x[0] + x[1] + x[2] + random.normal() };
      }, seed);
    expect(alarms(await check({ train: rounded(2), data: rounded(1) }))).toEqual([]);
  });
});

it('offers the metrics before any finding', async () => {
  const offers = [];
  const data = table(1);
  const result = await check({ data, offer: (partial) => offers.push(partial()) });
  const squares = data.map(({ a, b, c, y }) => (y - truth([a, b, c])) ** 2);
  expect(offers[0]).toMatchObject({ findings: [], metrics: result.metrics });
  expect(offers[0].pending).toHaveLength(10);
  expect(result.metrics[1].value).toBeCloseTo(Math.sqrt(squares.reduce((a, b) => a + b) / data.length), 9);
  expect(result.pending).toEqual([]);
});
