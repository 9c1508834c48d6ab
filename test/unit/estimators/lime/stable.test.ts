import { expect, it } from 'vitest';
import { emptySamples } from '../../../../src/estimators/lime/neighbourhood';
import { entryThreshold, stableLime } from '../../../../src/estimators/lime/stable';
import { mean, sum } from '../../../../src/math/vectors';
import { control } from '../../../support/games';
import { coverage, overSeeds } from '../../../support/local';

/** A standard normal design. The noise has variance 1, and by default is a three-way interaction. */
const design = (slopes, noise = (z) => z[0] * z[1] * z[2]) => ({
  units: slopes.map(() => 'slope'),
  blocks: 'single',
  draw: async (count, random) => {
    const samples = emptySamples(count, slopes.length);
    for (let sample = 0; sample < count; sample++) {
      const z = slopes.map(() => random.normal());
      samples.codes.cells.set(z, sample * z.length);
      samples.scores[sample] = z.reduce((total, code, at) => total + code * slopes[at], noise(z, random));
    }
    return samples;
  },
});

it('tests each entry at the level alpha / 2K', () => expect(entryThreshold(5, 0.2)).toBeCloseTo(2.05375, 5));

it('certifies close coefficients in their true order', async () => {
  const slopes = [1, 0.9, 0.8, 0.2, 0.1];
  const neighbourhood = design(slopes, (_, random) => random.normal());
  const runs = await overSeeds(20, (seed) =>
    stableLime(neighbourhood, control(4e5, seed), { top: 3, alpha: 0.2 }),
  );
  for (const run of runs) expect(run).toMatchObject({ order: [0, 1, 2], certified: 3 });
  const median = runs.map(({ samples }) => samples).sort((a, b) => a - b)[10];
  expect(median).toBeGreaterThan(4000);
  expect(median).toBeLessThan(26_000);
  expect(coverage(runs, slopes.slice(0, 3))).toBeGreaterThan(0.87);
});

it.each(['all', 'next'])('seldom certifies a tie, against %s', async (against) => {
  const options = { top: 2, alpha: 0.2, against, firstSamples: 200 };
  const runs = await overSeeds(50, (seed) => stableLime(design([-3, 1, 1, 0]), control(3000, seed), options));
  expect(mean(runs.map(({ certified }) => +(certified === 2)))).toBeLessThanOrEqual(0.2);
  for (const { order, certified, unresolved, evaluations } of runs) {
    expect([order[0], certified > 0, evaluations <= 3000]).toEqual([0, true, true]);
    if (certified === 1) expect(unresolved.toSorted()).toEqual([1, 2]);
  }
});

it('counts every attempt, and stops at the cap', async () => {
  const reports = [];
  const watched = { ...control(1e6), report: (interim) => reports.push(interim) };
  const last = await stableLime(design([1, 1, 1]), watched, { top: 3, alpha: 1e-6, mostSamples: 5000 });
  expect(last).toMatchObject({ certified: 0, samples: 5000, attempts: reports.length + 1 });
  expect(last.evaluations).toBe(sum([...reports, last].map(({ samples }) => samples)));
  const lenient = await stableLime(design([1, 1, 1]), control(1000), { top: 9, alpha: 0.2, slack: 1 });
  expect(lenient.certified).toBe(3);
});

it('ranks no further than the model has features, and nothing if it is flat', async () => {
  const run = (slopes) =>
    stableLime(
      design(slopes, () => 0),
      control(5000),
      { top: 3, alpha: 0.2 },
    );
  expect(await run([0, 1, 0, 3])).toMatchObject({ order: [3, 1], certified: 2, attempts: 1 });
  expect(await run([0, 0, 0])).toMatchObject({ order: [], certified: 0, collapsed: true });
});

it.each([
  [{ top: 0, alpha: 0.2 }, /ranks to certify is 0/],
  [{ top: 1, alpha: 1 }, /Alpha is 1/],
])('refuses %o', (options, message) =>
  expect(stableLime(design([1, 2, 3]), control(5000), options)).rejects.toThrow(message),
);
