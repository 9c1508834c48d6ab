import { describe, expect, it } from 'vitest';
import {
  accuracy,
  auc,
  concordance,
  crossEntropy,
  difference,
  rSquared,
  squaredError,
  standardErrorOf,
} from '../../../src/math/metrics';
import { Random } from '../../../src/math/random';
import { mean, range } from '../../../src/math/vectors';

describe('metrics', () => {
  it('agree with sums done on paper', () => {
    expect(squaredError([1, 2, 3], [1, 3, 5]).value).toBeCloseTo(5 / 3);
    expect(rSquared([1, 2, 3], [1, 2, 4]).value).toBeCloseTo(0.5);
    expect(crossEntropy([0, 1], [0.2, 0.5]).value).toBeCloseTo(-Math.log(0.4) / 2);
    expect(crossEntropy([0, 1], [0.8, 0.2, 0.5, 0.5]).value).toBeCloseTo(-Math.log(0.4) / 2);
    expect(squaredError([0, 1], [0.8, 0.2, 0.5, 0.5]).value).toBeCloseTo(0.145);
    expect(auc([0, 0, 1, 1], [0.1, 0.4, 0.35, 0.8]).value).toBe(0.75);
    expect(accuracy([0, 0, 1, 1], [0.1, 0.4, 0.35, 0.8]).value).toBe(0.75);
  });

  it('score three classes', () => {
    const probabilities = [0.6, 0.3, 0.1, 0.5, 0.2, 0.3, 0.1, 0.1, 0.8];
    expect(accuracy([0, 1, 2], probabilities).value).toBeCloseTo(2 / 3);
    expect(auc([0, 1, 2], probabilities).value).toBeCloseTo((1 + 0.5 + 1) / 3);
    expect(crossEntropy([0, 1, 2], probabilities).value).toBeCloseTo(-Math.log(0.6 * 0.2 * 0.8) / 3);
    expect(rSquared([0, 1, 2], probabilities).value).toBeCloseTo(1 - (0.26 + 0.98 + 0.06) / 2);
  });

  it('count the pairs of the C-index as brute force does, with ties and censoring', () => {
    const random = new Random(1);
    for (let trial = 0; trial < 20; trial++) {
      const [times, risks, events] = [6, 5, 2].map((limit) => range(30).map(() => random.below(limit)));
      const pairs = range(30).flatMap((a) =>
        range(30)
          .filter((b) => events[a] && (times[a] < times[b] || (times[a] === times[b] && !events[b])))
          .map((b) => (Math.sign(risks[a] - risks[b]) + 1) / 2),
      );
      expect(concordance(times, risks, events).value).toBeCloseTo(mean(pairs), 12);
    }
  });

  const flags = (values) => values.map((value) => Number(value > 0.5));
  it.each([
    ['R²', (y, x) => rSquared(y, x)],
    ['AUC', (y, x) => auc(flags(y), x)],
    ['C-index', (y, x, noise) => concordance(y, x, flags(noise))],
    ['a difference', (y, x, noise) => difference(squaredError(y, x), squaredError(y, noise))],
  ])('give %s a standard error that matches its spread', (_, score) => {
    const random = new Random(2);
    const scores = range(400).map(() => {
      const [x, noise] = range(2).map(() => range(150).map(() => random.normal()));
      return score(
        x.map((value) => value + random.normal()),
        x,
        noise,
      );
    });
    const centre = mean(scores.map(({ value }) => value));
    const spread = Math.sqrt(mean(scores.map(({ value }) => (value - centre) ** 2)));
    expect(Math.abs(mean(scores.map(standardErrorOf)) / spread - 1)).toBeLessThan(0.12);
  });
});
