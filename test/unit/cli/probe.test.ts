import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { UNWATCHED } from '../../../src/analyses/job';
import { Loader } from '../../../src/analyses/setup/loader';
import { dependenceView, whatIfView } from '../../../src/analyses/probe/views';
import { Random } from '../../../src/math/random';
import { mean, range, sum } from '../../../src/math/vectors';
import { attrix, attrixJson, fixture, SAMPLE, scratchFolder } from '../../support/cli';
import { node, onnxModel } from '../../support/onnx';

const file = scratchFolder();
const near = (values, digits = 4) => values.map((value) => expect.closeTo(value, digits));
const csv = (name, header, rows) => file(name, [header, ...rows].join('\n'));
const linear = (name, weights) =>
  file(
    name,
    onnxModel(weights.length, [node('MatMul', ['x', 'w'], 'y')], { w: [[weights.length, 1], weights] }),
  );
const deviation = (values) => Math.sqrt(mean(values.map((value) => (value - mean(values)) ** 2)));
const [loansHeader, ...loans] = readFileSync('media/sample/loans.csv', 'utf8').trim().split('\n');
const LOANS = [...SAMPLE, '--data', csv('loans.csv', loansHeader, loans.slice(0, 200))];
const study = { model: SAMPLE[1], data: LOANS[5], options: {} };

// b follows from a, and c is on its own.
const random = new Random(1);
const rows = range(1500).map(() => {
  const a = random.normal();
  return [a, 2 * a + random.normal(), 8 * random.next()].map((value) => Number(value.toFixed(3)));
});
rows[0] = [0, 0.5, 4];
const column = (at) => rows.map((row) => row[at]);
const LINEAR = ['--model', linear('linear.onnx', [1, 1, -2]), '--data', csv('abc.csv', 'a,b,c', rows)];

async function expectRefusal(pattern, ...args) {
  const { code, stderr } = await attrix(...args);
  expect([code, stderr]).toEqual([2, expect.stringMatching(pattern)]);
}

describe('what-if', () => {
  const background = ['--background', csv('background.csv', loansHeader, loans.slice(100, 130))];
  const edited = csv('edited.csv', loansHeader, ['48,school,freelance,west,53500,,False,711,25500,1,repaid']);
  const edits = ['education=school', 'savings=', 'owns_home=false', 'reminders_sent=1'].flatMap((edit) => [
    '--set',
    edit,
  ]);

  test.each([[[]], [['--scale', 'output', '--budget', 3000]], [['--sampler', 'gaussian', '--budget', 3000]]])(
    'equals explaining a file with the edited row: %j',
    async (flags) => {
      const { after } = await attrixJson('what-if', ...LOANS, ...background, ...edits, ...flags);
      const truth = await attrixJson('explain', ...SAMPLE, '--data', edited, ...background, ...flags);
      expect(after.values).toEqual(near(truth.rows[0].values, 8));
      expect(after.prediction).toBeCloseTo(truth.rows[0].prediction, 8);
    },
  );

  test('notes a value outside the data, and refuses one that cannot be used', async () => {
    const small = [...LINEAR, '--background-size', 3];
    const { before, after, warnings } = await attrixJson('what-if', ...small, '--set', 'c=10');
    expect(after.values.map((value, at) => value - before.values[at])).toEqual(near([0, 0, -12]));
    expect(warnings).toEqual([expect.stringMatching(/"c": Outside the data/)]);
    await expectRefusal(/gives NaN with this value/, 'what-if', ...small, '--set', 'c=');
    await expectRefusal(/no usable number/, 'what-if', ...small, '--set', 'c=1e99');
    await expectRefusal(/no feature "d"/, 'what-if', ...LINEAR, '--set', 'd=1');
    await expectRefusal(/"moon" is none of its categories/, 'what-if', ...LOANS, '--set', 'region=moon');
  });

  test('a view ignores edits of another row, and a malformed wish', async () => {
    const loader = new Loader();
    const ask = async (row, wish) => (await whatIfView({ study, row, wish }, loader, UNWATCHED)).changes;
    const wish = { row: 1, edits: [{ feature: 'age', text: '30' }] };
    expect(await ask(1, wish)).toEqual([{ feature: 'age', from: 64, to: 30 }]);
    expect([await ask(2, wish), await ask(1, { row: 1, edits: 'age' })]).toEqual([[], []]);
  });
});

describe('counterfactuals', () => {
  const FREE = ['--plausibility', 0, '--budget', 20_000];

  test("meet a linear model's closed form", async () => {
    // The feature that does most for a standard deviation goes to its end, and the next does the rest.
    const least = Math.min(...column(2));
    const { counterfactuals } = await attrixJson(
      'counterfactuals',
      ...LINEAR,
      '--goal',
      5,
      '--most-changes',
      2,
      ...FREE,
    );
    const rest = 12.5 - 2 * (4 - least);
    expect(counterfactuals[0].changes.map(({ to }) => to)).toEqual([
      expect.closeTo(0.5 + rest, 0.5),
      expect.closeTo(least, 1),
    ]);
    const distance = (4 - least) / deviation(column(2)) + rest / deviation(column(1));
    expect(counterfactuals[0].distance / distance).toBeGreaterThan(1 - 1e-6);
    expect(counterfactuals[0].distance / distance).toBeLessThan(1.02);

    const alone = await attrixJson('counterfactuals', ...LINEAR, '--goal', -5, '--most-changes', 1, ...FREE);
    const first = (at, limit) => Math.min(...column(at).filter((value) => value >= limit));
    expect(alone.exhaustive).toBe(true);
    expect(alone.counterfactuals.map(({ changes: [{ to }] }) => to)).toEqual([
      Math.max(...column(2).filter((value) => value <= 2.75)),
      first(1, 3),
      first(0, 2.5),
    ]);
  });

  test('are the smallest by brute force, on trees', async () => {
    const table = loans.slice(0, 60).map((line) => line.split(','));
    const data = ['--data', csv('few.csv', loansHeader, table)];
    const options = [7, 8].map((at) => table.map((cells) => Number(cells[at])));
    const grid = options[0].flatMap((score) => options[1].map((amount) => [score, amount]));
    const changed = grid.map((pair) => table[0].toSpliced(7, 2, ...pair));
    const { predictions } = await attrixJson(
      'predict',
      ...SAMPLE,
      '--data',
      csv('grid.csv', loansHeader, changed),
    );
    const spreads = options.map(deviation);
    const costOf = (pair) =>
      sum(
        pair.map((value, at) =>
          value === options[at][0] ? 0 : 0.5 + Math.abs(value - options[at][0]) / spreads[at],
        ),
      );
    const truth = Math.min(...grid.filter((_, at) => predictions[at][1] <= 0.35).map(costOf));

    const fixed = ['--fixed', 'age,education,employment,region,income,savings,owns_home,reminders_sent'];
    for (const [budget, exhaustive] of [
      [5000, true],
      [1000, false],
    ]) {
      const flags = [
        ...data,
        ...fixed,
        '--decision-threshold',
        0.35,
        '--plausibility',
        0,
        '--budget',
        budget,
      ];
      const result = await attrixJson('counterfactuals', ...SAMPLE, ...flags);
      const [{ distance, changes }] = result.counterfactuals;
      expect([distance + 0.5 * changes.length, result.exhaustive]).toEqual([
        expect.closeTo(truth, 9),
        exhaustive,
      ]);
      expect(result.modelRows).toBeLessThanOrEqual(budget);
    }
  });

  test.each(['lightgbm-dummies', 'xgboost-multiclass', 'xgboost-binary-missing', 'columns-mixed-trees'])(
    'are diverse and plausible, and hold in a what-if: %s',
    async (name) => {
      const { flags } = fixture(name);
      const result = await attrixJson('counterfactuals', ...flags, '--budget', 3000);
      const sets = result.counterfactuals.map(({ changes }) => changes.map(({ feature }) => feature));
      expect(sets.length).toBeGreaterThan(0);
      for (const [at, { changes, prediction, plausibility, decision }] of result.counterfactuals.entries()) {
        expect(sets.slice(0, at).filter((set) => set.every((feature) => sets[at].includes(feature)))).toEqual(
          [],
        );
        expect(plausibility).toBeGreaterThanOrEqual(result.leastPlausibility);
        const edits = changes.flatMap(({ feature, to }) => ['--set', `${feature}=${to}`]);
        const { after, warnings } = await attrixJson('what-if', ...flags, ...edits, '--background-size', 2);
        expect(warnings).toEqual(result.warnings);
        expect(after.probabilities?.[result.classes.indexOf(result.class)] ?? after.prediction).toBeCloseTo(
          prediction,
          4,
        );
        if (decision) expect(decision).not.toBe(result.decision);
        else expect(prediction >= result.goal.value).toBe(result.goal.direction === 'up');
      }
    },
  );

  test("flow along the graph with the row's own noise, and stop at a fixed feature", async () => {
    const flags = [
      ...LINEAR,
      '--graph',
      file('abc.dag', 'dag { a -> b  c }'),
      '--goal',
      -5,
      '--mechanisms',
      'linear',
      '--most-changes',
      1,
      ...FREE,
    ];
    const byA = async (...more) =>
      (await attrixJson('counterfactuals', ...flags, ...more)).counterfactuals.find(
        ({ changes }) => changes[0].feature === 'a',
      );
    const { changes, effects } = await byA();
    expect(changes[0].to).toBeCloseTo(2.5 / 3, 1);
    expect(effects).toEqual([{ feature: 'b', from: 0.5, to: expect.closeTo(0.5 + 2 * changes[0].to, 1) }]);
    expect(await byA('--fixed', 'b')).toMatchObject({
      changes: [{ to: expect.closeTo(2.5, 0.5) }],
      effects: [],
    });
  });

  test('say that --class sets no goal', async () => {
    const flags = [...fixture('xgboost-multiclass').flags, '--class', 1, '--budget', 10];
    expect((await attrixJson('counterfactuals', ...flags)).warnings.join()).toContain('give it as --goal');
  });

  test('say so when there is none, or none that is plausible', async () => {
    const textOf = async (...flags) => (await attrix('counterfactuals', ...flags)).stdout;
    expect(await textOf(...LINEAR, '--goal', 99, '--most-changes', 1)).toMatch(
      /No plausible change to 1 feature takes it to 99/,
    );
    // A large a with a small b is far from all rows.
    expect(await textOf(...LINEAR, '--goal', -5, '--fixed', 'b,c')).toMatch(
      /No plausible .* lower the plausibility/,
    );
    expect(await textOf(...LOANS, '--goal', 'unpaid')).toMatch(/the decision is unpaid already/);
    await expectRefusal(/goal cannot be "high"/, 'counterfactuals', ...LINEAR, '--goal', 'high');
    await expectRefusal(/no feature "d"/, 'counterfactuals', ...LINEAR, '--fixed', 'd');
  });
});

describe('dependence', () => {
  test("is a linear model's line, with the error of the other features' mean", async () => {
    const { feature, grid, values, standardErrors, shares } = await attrixJson(
      'dependence',
      ...LINEAR,
      '--rows',
      'all',
    );
    const others = rows.map(([a, b]) => a + b);
    expect([feature, grid[0], grid.at(-1)]).toEqual(['c', Math.min(...column(2)), Math.max(...column(2))]);
    expect(values).toEqual(near(grid.map((c) => mean(others) - 2 * c)));
    expect(standardErrors[3]).toBeCloseTo(deviation(others) / Math.sqrt(rows.length), 3);
    expect(sum(shares)).toBeCloseTo(1, 9);
    const centred = await attrixJson('dependence', ...LINEAR, '--centred', '--rows', '0-1');
    expect(centred.curves[1].values).toEqual(near(grid.map((c) => -2 * (c - grid[0]))));
  });

  test('leaves out a far tail, and says so', async () => {
    const data = ['--data', csv('tail.csv', 'a,b,c', [...rows.slice(0, 199), [0, 0, 1000]])];
    const { stdout } = await attrix('dependence', ...LINEAR, ...data, '--feature', 'c');
    expect(stdout).toMatch(/lowest at c = 7\.\d+ .*in 1.0% of the rows, are not shown/s);
  });

  test("of a category marks the row's own predictions", async () => {
    const asked = { study, row: 3, wish: { feature: 'employment' } };
    const { grid, marked } = await dependenceView(asked, new Loader(), UNWATCHED);
    const copies = grid.map((level) => loans[3].split(',').with(2, level));
    const { predictions } = await attrixJson(
      'predict',
      ...SAMPLE,
      '--data',
      csv('copies.csv', loansHeader, copies),
    );
    expect(grid).toEqual(['freelance', 'salaried', 'temporary']);
    expect(marked.values).toEqual(near(predictions.map(([, unpaid]) => unpaid)));
    expect(marked.prediction).toBe(marked.values[grid.indexOf(marked.value)]);
  });
});

describe('compare', () => {
  test('blames the feature that one model lacks, and finds where that matters', async () => {
    const other = ['--other-model', linear('other.onnx', [1, -2]), '--other-features', 'a,c'];
    const result = await attrixJson('compare', ...LINEAR, ...other, '--rows', 'all');
    const { features, values, baselineGap, total, disagreement } = result;
    expect(total.value).toBeCloseTo(mean(column(1).map(Math.abs)), 4);
    expect(features).toEqual(['a', 'b', 'c']);
    expect(values).toEqual(near([0, total.value - baselineGap.value, 0]));
    const beyond = (rounding) => column(1).filter((b) => Math.abs(b) > disagreement.margin + rounding).length;
    expect(disagreement.count).toBeGreaterThanOrEqual(beyond(1e-5));
    expect(disagreement.count).toBeLessThanOrEqual(beyond(-1e-5));
    expect(Math.abs(rows[disagreement.worst[0].row][1])).toBe(Math.max(...column(1).map(Math.abs)));
    expect(disagreement.rule.condition).toMatch(/^b (>|<=) /);
    const cohort = await attrixJson('compare', ...LINEAR, '--cohort', disagreement.rule.condition);
    expect(cohort.sides[0].rowCount).toBeGreaterThan(disagreement.rule.rowCount);
  });

  test('finds no gap between a model and itself, and refuses unlike models', async () => {
    const same = await attrixJson(
      'compare',
      ...LOANS,
      '--other-model',
      SAMPLE[1],
      '--target',
      'outcome',
      '--rows',
      '0-40',
    );
    expect(same).toMatchObject({
      disagreement: { count: 0, worst: [] },
      total: { value: 0 },
      lossGap: { value: 0 },
    });
    const other = ['--other-model', LINEAR[1], '--other-features', 'age,income,credit_score'];
    await expectRefusal(
      /predicts the classes .* but linear.onnx predicts a number/,
      'compare',
      ...LOANS,
      ...other,
    );
  });

  test('names the flags that it has no use for', async () => {
    const flags = ['--other-model', LINEAR[1], '--rows', '0-2', '--other-cohort', 'a > 0'];
    const { warnings } = await attrixJson('compare', ...LINEAR, ...flags);
    expect(warnings).toEqual(['This compares models, so it has no use for --other-cohort.']);
  });

  test('scores both models, where one only numbers its classes', async () => {
    const other = ['--other-model', fixture('lightgbm-multiclass').file('model.onnx')];
    const flags = [...fixture('xgboost-multiclass').flags, ...other, '--rows', '0-3', '--background-size', 3];
    const { sides, lossGap, unit, warnings } = await attrixJson('compare', ...flags);
    expect([unit, warnings]).toEqual(['probability', [expect.stringMatching(/only numbers its classes/)]]);
    expect(lossGap.value).toBeCloseTo(sides[0].loss.value - sides[1].loss.value, 9);
  });

  test("shares two cohorts' gap by weight times the gap of means, in one table or two", async () => {
    const parts = [rows.filter(([a, , c]) => a >= 0.5 && c < 6), rows.filter(([a]) => a < 0)];
    const [first, second] = parts.map((part) =>
      [1, 1, -2].map((weight, at) => part.map((row) => weight * row[at])),
    );
    const errorOf = (terms) => deviation(terms) / Math.sqrt(terms.length);
    for (const flags of [
      ['--cohort', 'a>=0.5 AND "c" < 6', '--other-cohort', 'a < 0'],
      ['--new', csv('new.csv', 'a,b,c', parts[0]), '--data', csv('old.csv', 'a,b,c', parts[1])],
    ]) {
      const { values, standardErrors, total } = await attrixJson('compare', ...LINEAR, ...flags);
      expect(values).toEqual(near(range(3).map((at) => mean(first[at]) - mean(second[at]))));
      expect(standardErrors).toEqual(
        near(
          range(3).map((at) => Math.hypot(errorOf(first[at]), errorOf(second[at]))),
          2,
        ),
      );
      expect(sum(values)).toBeCloseTo(total.value, 8);
    }
  });

  test('reads conditions on categories and gaps, and explains those that it cannot read', async () => {
    const { sides } = await attrixJson(
      'compare',
      ...LOANS,
      '--cohort',
      'region != north and savings = missing and owns_home = true',
    );
    const cells = loans.slice(0, 200).map((line) => line.split(','));
    expect(sides[0].rowCount).toBe(
      cells.filter((row) => row[3] !== 'north' && row[5] === '' && row[6] === 'True').length,
    );
    const refused = {
      age: /is no condition/,
      'region > 3': /no order/,
      'region = moon': /never holds/,
      'age > 999': /has 0 rows/,
      'age > 60 or age < 30': /only be joined by "and"/,
      'x = 1': /no column "x"/,
    };
    for (const [condition, pattern] of Object.entries(refused))
      await expectRefusal(pattern, 'compare', ...LOANS, '--cohort', condition);
    await expectRefusal(/nothing to compare with/, 'compare', ...SAMPLE);
  });
});
