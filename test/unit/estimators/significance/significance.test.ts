import { describe, expect, it } from 'vitest';
import { likelihoodRatioTest } from '../../../../src/estimators/significance/likelihood-ratio';
import { matchedPermutationTest } from '../../../../src/estimators/significance/matched-permutation';
import { mediationSummary } from '../../../../src/estimators/significance/mediation';
import type { Outcome } from '../../../../src/estimators/significance/outcome';
import { Random } from '../../../../src/math/random';
import { range } from '../../../../src/math/vectors';
import { expectClose } from '../../../support/numbers';

const checkpoint = async () => {};
const ratio = (values: number[][], outcome: Outcome, tested: number[]) =>
  likelihoodRatioTest(values, outcome, tested, checkpoint);
const matched = (values: number[][], outcome: Outcome, tested: number[], permutations = 199) =>
  matchedPermutationTest(values, outcome, tested, { random: new Random(0), checkpoint, permutations });

const values = range(40).map((row) => [Math.sin(row), Math.cos(2.3 * row), Math.sin(0.7 * row + 1)]);
const signal = values.map(([a, b, c], row) => a + 0.5 * b + 0.3 * c + Math.sin(5.1 * row));
const outcomes = {
  gaussian: { family: 'gaussian', labels: signal },
  logistic: { family: 'logistic', labels: signal.map((value) => +(value > 0)) },
  cox: {
    family: 'cox',
    labels: signal.map((value) => Math.ceil(3 * Math.exp(-value))),
    events: range(40).map((row) => +(row % 4 > 0)),
  },
} satisfies Record<string, Outcome>;
const families = ['gaussian', 'logistic', 'cox'] as const;

describe('the likelihood-ratio test', () => {
  // From statsmodels' OLS, Logit and PHReg with Efron's ties.
  it.each([
    ['gaussian', [1], 9.433019029, 0.002131131652],
    ['gaussian', [0, 1, 2], 30.265173526, 1.213697779e-6],
    ['logistic', [1], 7.47654998, 0.006250773041],
    ['logistic', [1, 2], 11.744267481, 0.002816856477],
    ['cox', [1], 6.911489936, 0.008564359621],
    ['cox', [0, 1, 2], 21.893096491, 6.865879688e-5],
  ] as [keyof typeof outcomes, number[], number, number][])(
    'is right for %s without %j',
    async (family, tested, statistic, pValue) => {
      const result = await ratio(values, outcomes[family], tested);
      expectClose([result.statistic / statistic, result.pValue / pValue], [1, 1], 1e-7);
      expect(result).toMatchObject({ freedom: tested.length, converged: true });
    },
  );

  it('gives the F test too', async () => {
    expectClose((await ratio(values, outcomes.gaussian, [1, 2])).exactPValue, 0.004114957101, 1e-11);
  });

  it.each(families)('counts no empty or repeated column, and no row without a label: %s', async (family) => {
    const outcome: Outcome = outcomes[family];
    const padded = [...values, [9, 9, 9]].map(([a, b, c], row) => [
      a,
      b,
      c,
      0,
      2 * a - c,
      3 * b,
      1e-16 * row,
    ]);
    const longer = {
      family,
      labels: [...Array.from(outcome.labels), NaN],
      events: outcome.events && [...Array.from(outcome.events), 1],
    };
    const result = await ratio(padded, longer, [1, 3, 5]);
    expectClose(result.statistic, (await ratio(values, outcome, [1])).statistic, 1e-8);
    expect(result).toMatchObject({ freedom: 1, rowsUsed: 40 });
    for (const idle of [3, 4, 6])
      expect(await ratio(padded, longer, [idle])).toMatchObject({ freedom: 0, pValue: 1 });
  });

  it.each([
    { family: 'gaussian', labels: values.map(([a]) => a) },
    { family: 'logistic', labels: values.map(([a]) => +(a > 0)) },
    { family: 'cox', labels: values.map(([a]) => 2 - a) },
  ] as Outcome[])('says when the fit is perfect: $family', async (outcome) => {
    const result = await ratio(values, outcome, [0]);
    expect(result.converged).toBe(false);
    expect(result.pValue).toBeLessThan(1e-6);
  });

  it.each(families)('finds nothing in a constant outcome: %s', async (family) => {
    const constant = values.map(() => 0);
    expect((await ratio(values, { family, labels: constant, events: constant }, [0])).pValue).toBeGreaterThan(
      0.99,
    );
  });

  it('refuses bad input', async () => {
    await expect(ratio(values, { family: 'logistic', labels: signal }, [0])).rejects.toThrow(/0 or 1/);
    await expect(ratio(values.slice(1), outcomes.gaussian, [0])).rejects.toThrow(/39 explained rows/);
    await expect(ratio(values, outcomes.gaussian, [3])).rejects.toThrow(/0 to 2/);
    await expect(
      ratio(values.slice(0, 4), { family: 'gaussian', labels: [1, 2, 4, 3] }, [0]),
    ).rejects.toThrow(/4 rows cannot/);
  });
});

it('tries every swap of a few matched pairs', async () => {
  // The pairs' terms are 1, 2, 3 and -1. Of the 16 signed sums, ±7, ±5 and ±5 again reach 5.
  const rows = [1, 2, 3, -1].flatMap((term, pair) => [
    [term, pair],
    [0, pair + 0.1],
  ]);
  const result = await matched(
    rows,
    { family: 'gaussian', labels: range(8).map((row) => 1 - (row % 2)) },
    [0],
  );
  expect(result).toMatchObject({ pValue: 6 / 16, permutations: 16, standardError: 0 });
  expectClose(result.statistic, 5 / Math.sqrt(15), 1e-12);
  expect(
    (
      await matched(
        values.map(([a]) => [a, 0]),
        outcomes.gaussian,
        [1],
      )
    ).pValue,
  ).toBe(1);
});

describe.each(families)('on %s outcomes', (family) => {
  /** The tested values go with the outcome through the other player's, and by `effect` of their own. */
  async function alarmRates(runs: number, effect: number): Promise<number[]> {
    const alarms = [0, 0];
    for (const seed of range(runs)) {
      const random = new Random(seed, 5);
      const rows = range(120)
        .map(() => random.normal())
        .map((other) => [0.6 * other + 0.8 * random.normal(), other]);
      const labels = rows.map(([own, other]) => {
        const link = effect * own + other;
        if (family === 'gaussian') return link + random.normal();
        return family === 'cox'
          ? -Math.log(random.next()) / Math.exp(link)
          : +(random.next() * (1 + Math.exp(-link)) < 1);
      });
      const events = labels.map((time) => +(time < 2));
      const outcome =
        family === 'cox'
          ? { family, labels: labels.map((time) => Math.min(time, 2)), events }
          : { family, labels };
      for (const [at, test] of [ratio, matched].entries())
        alarms[at] += +((await test(rows, outcome, [0])).pValue <= 0.05) / runs;
    }
    return alarms;
  }

  it('both tests raise about 5% false alarms, and find a real effect', async () => {
    expectClose(await alarmRates(300, 0), [0.05, 0.05], 0.04);
    expect(Math.min(...(await alarmRates(20, 2)))).toBeGreaterThan(0.8);
  });
});

describe('the mediation summary', () => {
  it("has SciPy's Kruskal-Wallis test with ties, and NumPy's quartiles", () => {
    const tied = [...signal.map((value) => Math.round(2 * value)), 99];
    const summary = mediationSummary(tied, [...range(40).map((row) => row % 3), NaN], { categorical: true });
    expectClose([summary.statistic, summary.pValue], [0.8539600900925676, 0.6524765722377931], 1e-10);
    expect(summary).toMatchObject({ freedom: 2, rowsLeftOut: 1 });
    expect(summary.levels[0].quartiles).toEqual([-4, -1.5, 1, 2, 3]);
  });

  it('cuts numbers at their quantiles and keeps ties together', () => {
    const bounds = (mediator: number[]) =>
      mediationSummary(signal, mediator, { categorical: false }).levels.map(({ from, to }) => [from, to]);
    expect(bounds(range(40))).toEqual([
      [0, 9],
      [10, 19],
      [20, 29],
      [30, 39],
    ]);
    expect(bounds(range(40).map((row) => Math.max(row, 34)))).toEqual([
      [34, 34],
      [35, 39],
    ]);
    expect(() => bounds(range(40).fill(1))).toThrow(/does not vary/);
    expect(mediationSummary([0, 0, 0], [1, 2, 1], { categorical: true }).pValue).toBe(1);
  });
});
