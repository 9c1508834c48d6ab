import { expect, test } from 'vitest';
import { FULL, planCoalitions, valuesFrom } from '../../../src/estimators/gp/plan';
import { areaOf, excessOf, traceOrder, trapezoidAreaOf } from '../../../src/estimators/inclusion/curves';
import { classValues, greedyKlOrder, masksOf, optimalOrder } from '../../../src/estimators/inclusion/orders';
import { klWorths, normalDivergence } from '../../../src/games/kl';
import { Random } from '../../../src/math/random';
import { indexOfLargest, range, sum } from '../../../src/math/vectors';
import { descending } from '../../../src/protocol/results/ranks';
import { eightBits } from '../../support/eight-bits';
import { expectClose } from '../../support/numbers';

test('on eight bits, explaining the true label leaks it, and no other ranking does', async () => {
  const plan = planCoalitions(8, 256, new Random(0));
  const curves = {};
  for (const { guess } of eightBits()) {
    const guesses = guess(masksOf(plan.coalitions, 8));
    const full = guesses.subarray(2 * FULL, 2 * FULL + 2);
    const worths = klWorths(full, guesses);
    const values = valuesFrom(plan, worths);
    expectClose([values[7], sum(values)], [0, -worths[0]], 1e-9);
    const labelFree = {
      predicted: descending(classValues(plan, guesses, indexOfLargest(full))),
      kl: descending(values),
      fixed: range(8),
      greedy: await greedyKlOrder(8, full, guess),
      optimal: optimalOrder(plan, worths),
    };
    for (const label of [0, 1]) {
      const orders = { truth: descending(classValues(plan, guesses, label)), ...labelFree };
      for (const [name, order] of Object.entries(orders)) {
        const { likelihoods } = await traceOrder(order, label, guess);
        curves[name] = likelihoods.map(
          (own, size) => (curves[name]?.[size] ?? 0) + (own * full[label]) / 256,
        );
      }
    }
  }
  const all = Object.values(curves);
  expectClose(all.map(areaOf), [-0.183237, -0.466439, -0.462915, -0.451902, -0.409364, -0.407929], 1e-6);
  expectClose(
    all.map((curve) => Math.max(...curve) - curve[8]),
    [0.311689, 0, 0, 0, 0, 0],
    1e-6,
  );
  expectClose([curves.kl[0], curves.kl[8], indexOfLargest(curves.truth)], [-0.691249, -0.384718, 4], 1e-6);
});

test('SHAP-KL has the values of Appendix F, whatever the order of the classes', () => {
  const plan = planCoalitions(2, 4, new Random(0));
  const valuesAt = (row, arrange) => {
    const guesses = plan.coalitions.flatMap((known) => {
      const sure = (known.includes(0) ? row[0] : 0.8) * (known.includes(1) ? 1 - row[1] : 0.5);
      return arrange([0.5 + sure / 2, (1 - sure) / 4, (1 - sure) / 4]);
    });
    return [
      ...valuesFrom(plan, klWorths(Float64Array.from(guesses.slice(3, 6)), Float64Array.from(guesses))),
    ];
  };
  for (const arrange of [(same) => same, (classes) => classes.toReversed()]) {
    expectClose(valuesAt([0, 0], arrange), [0.299001, -0.211824], 1e-6);
    expectClose(valuesAt([1, 0], arrange), [0.087177, 0.269498], 1e-6);
  }
});

test('revealing a feature only where it favours the label gains 0.100857, as in Appendix D', async () => {
  const curve = [0, 0, 0];
  for (const step of range(2000)) {
    const x = (step + 0.5) / 2000;
    const guess = (masks) =>
      Float64Array.from(
        range(3).flatMap((at) => (masks[2 * at] ? [0.75 - x / 2, 0.25 + x / 2] : [0.5, 0.5])),
      );
    for (const label of [0, 1]) {
      const { likelihoods } = await traceOrder(x > 0.5 === (label === 1) ? [0, 1] : [1, 0], label, guess);
      likelihoods.forEach((own, size) => (curve[size] += (own * Math.exp(likelihoods[2])) / 2000));
    }
  }
  expect(curve[1] - curve[2]).toBeCloseTo(0.100857, 5);
});

test('a regression diverges as normal distributions do', () => {
  expect([...normalDivergence([4])(Float64Array.of(1), Float64Array.of(1, 5))]).toEqual([0, 2]);
});

test("the paper's grid is exact for a line over 100 features", () => {
  expect(trapezoidAreaOf(range(101))).toBeCloseTo(50, 9);
});

test('noise at ten sizes is called an excess in at most one run of twenty, and a true rise in all', () => {
  const random = new Random(0);
  const lowerOf = (rise) =>
    excessOf(
      range(60).map(() => range(11).map((size) => random.normal() + (size === 3 ? rise : 0))),
      random,
    ).lower;
  expect(range(100).filter(() => lowerOf(0) > 0).length).toBeLessThanOrEqual(5);
  expect(range(10).every(() => lowerOf(1.5) > 0)).toBe(true);
});
