import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { mean, range } from '../../../src/math/vectors';
import { attrix, attrixJson, SAMPLE, scratchFolder } from '../../support/cli';
import { expectClose } from '../../support/numbers';
import { node, onnxModel } from '../../support/onnx';
import { generated } from '../../support/sampled';

const file = scratchFolder();
const WEIGHTS = [3, -2, 1, 1];
const model = file('linear.onnx', onnxModel(4, [node('MatMul', ['x', 'w'], 'y')], { w: [[4, 1], WEIGHTS] }));
// The first row's third and fourth features tie. The second row's stand well apart.
const noise = generated(1500, (random) => range(4).map(() => Number(random.normal().toFixed(3))));
const lists = [[2, 2, 1, 1], [2, 2, 2, 0], ...noise, ...noise.map((cells) => cells.map((cell) => -cell))];
const csv = (name, rows) => file(name, ['a,b,c,d', ...rows.map(String)].join('\n'));
const flags = ['--model', model, '--data', csv('data.csv', lists)];
const reference = lists.slice(2, 202);
const withReference = [...flags, '--background', csv('reference.csv', reference), '--rows', 0];
const columns = range(4).map((at) => reference.map((cells) => cells[at]));
const deviations = columns.map((cells) =>
  Math.sqrt((mean(cells.map((cell) => (cell - mean(cells)) ** 2)) * 200) / 199),
);
const loans = readFileSync('media/sample/loans.csv', 'utf8').split('\n');
const fewLoans = [
  ...SAMPLE,
  '--rows',
  0,
  '--background',
  file('few.csv', [loans[0], ...loans.slice(2, 10)].join('\n')),
];
const graph = file('chain.dag', 'dag { a -> b  c  d }');

describe('explain by a local surrogate', () => {
  const effects = WEIGHTS.map((weight, at) => weight * (lists[0][at] - mean(columns[at])));
  const slopes = WEIGHTS.map((weight, at) => weight * deviations[at]);

  it.each([
    ['lime', effects, 'presence'],
    ['glime-binomial', effects, 'presence'],
    ['glime-gaussian', slopes, 'slope'],
    ['glime-laplace', slopes, 'slope'],
    ['glime-uniform', slopes, 'slope'],
    ['glime-auto', slopes, 'slope'],
    ['dlime', slopes, 'slope'],
    ['alime', slopes, 'slope'],
    ['smoothgrad', WEIGHTS, 'gradient'],
    ['gradient', WEIGHTS, 'gradient'],
  ])('reads a linear model by %s', async (method, truth, unit) => {
    const { rows, modelRows } = await attrixJson(
      'explain',
      ...withReference,
      '--method',
      method,
      '--budget',
      4000,
    );
    expectClose(rows[0].values, truth, 1e-4);
    expect(rows[0].fit).toMatchObject({
      rSquared: expect.closeTo(1, 5),
      units: range(4).map(() => unit),
      collapsed: false,
    });
    expect(modelRows).toBeLessThanOrEqual(4000);
  });

  it("says how many samples are needed, in practice and by the papers' bounds", async () => {
    const run = (command, method) =>
      command('explain', ...withReference, '--method', method, '--budget', 1500);
    const common = Math.log10(100 * Math.log(320));
    const binomial = common + Math.log10(4 ** 5 * Math.exp(4));
    expect((await run(attrixJson, 'lime')).rows[0].fit).toMatchObject({
      log10SampleBound: expect.closeTo(binomial + Math.log10(2 ** 16)),
      log10BinomialBound: expect.closeTo(binomial),
      log10MeanWeight: expect.closeTo(4 * Math.log10((1 + 1 / Math.E) / 2)),
    });
    // M² = 3σ², ν² = 3.8σ⁴ and γ² = 4 / σ⁴, at σ = 1/2.
    expect((await run(attrixJson, 'glime-uniform')).rows[0].fit.log10SampleBound).toBeCloseTo(
      common + Math.log10(0.75 * (3.8 / 16) * 4 ** 3 * 64 ** 2),
    );
    expect((await run(attrixJson, 'glime-gaussian')).rows[0].fit.log10SampleBound).toBeUndefined();
    expect((await run(attrix, 'lime')).stdout).toMatch(
      /times the samples[^]*about 10\^12 samples[^]*bound of 10\^8/,
    );
    expect((await run(attrix, 'banzhaf')).stdout).toMatch(/worst case, sampling takes about 10\^\d+ samples/);
  });

  it.each(['deletion', 'insertion'])(
    'keeps the stand-in for the %s score within its bound',
    async (objective) => {
      const tuned = ['--method', 'dynamic-banzhaf', '--objective', objective];
      const { tuning } = (await attrixJson('explain', ...fewLoans, ...tuned)).rows[0];
      expect(Math.abs(tuning.smoothScore - tuning.score.value)).toBeLessThanOrEqual(tuning.smoothScoreBound);
      const { rows } = await attrixJson('explain', ...withReference, ...tuned);
      expect(rows[0].tuning.smoothScoreBound).toBeCloseTo(0, 4);
    },
  );

  it('cuts the cells of a wide group in the terminal', async () => {
    const study = file(
      'grouped.attrix.json',
      JSON.stringify({
        schemaVersion: 1,
        model: resolve('media/sample/model.onnx'),
        data: resolve('media/sample/loans.csv'),
        groups: { person: ['age', 'education', 'employment', 'region', 'income'] },
      }),
    );
    const { stdout } = await attrix('explain', study, ...SAMPLE, '--rows', 0);
    expect(stdout).toMatch(/person +48, bachelor, [^…]{13}… {2}/);
  });

  it('reports a collapse', async () => {
    const narrow = ['--method', 'glime-binomial', '--kernel-width', 0.25, '--budget', 2000, '--rows', 0];
    const { rows, warnings } = await attrixJson('explain', ...SAMPLE, ...narrow);
    expect(rows[0]).toMatchObject({ converged: false, fit: { collapsed: true } });
    expect(warnings.join()).toMatch(/has collapsed/);
    const { verdict } = await attrixJson('trust', ...SAMPLE, ...narrow);
    expect(verdict).toMatchObject({ level: 'unstable', advice: expect.stringMatching(/has collapsed/) });
  });

  it.each([
    [['--method', 'lime', '--kernel-width', 1, '--masked-features', 1], /Give only one/],
    [['--method', 'lime', '--masked-features', 3], /up to 2/],
    [['--method', 'lime', '--asymmetric', '--graph', graph, '--sampler', 'gaussian'], /no orders/],
    [['--method', 'glime-gaussian', '--budget', 205], /Raise the budget/],
  ])('refuses %j', async (more, message) => {
    expect(await attrix('explain', ...withReference, ...more)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

describe('trust', () => {
  const quick = ['--budget', 3000];

  it('finds the noise of the background, and none from sampling, in exact values', async () => {
    const { verdict, seeds, backgrounds, skipped, fidelityByMasked, methods } = await attrixJson(
      'trust',
      ...flags,
      ...quick,
      '--rows',
      1,
    );
    expect(verdict).toMatchObject({
      level: 'stable',
      steadyRanks: 3,
      advice: expect.stringContaining('"a", "b" and "c"'),
    });
    expect([seeds.noise, skipped]).toEqual([[0, 0, 0, 0], []]);
    // The mean of 100 standard normal rows has a standard deviation of 0.1.
    expect(mean(backgrounds.noise.map((deviation, at) => deviation / Math.abs(WEIGHTS[at])))).toBeCloseTo(
      0.1,
      1,
    );
    for (const { jaccard } of methods.slice(0, 3)) expect(jaccard).toBe(1);
    for (const share of fidelityByMasked.curves[0].explained) expect(share).toBeGreaterThan(0.9);
  });

  it('certifies the story as `stability` does, and scores it as `faithfulness` does', async () => {
    const asked = [...fewLoans, '--method', 'lime', ...quick];
    const { certificate, faithfulness, methods, seeds } = await attrixJson('trust', ...asked, '--greedy');
    const { rows } = await attrixJson('stability', ...asked, '--top', 3);
    expect(certificate).toMatchObject({ method: 'stable-lime', ...rows[0] });
    const [scored] = (await attrixJson('faithfulness', ...asked, '--greedy')).rows;
    expect(faithfulness.attributions.map(({ irof }) => irof)).toEqual([scored.irof, scored.greedy.irof]);
    expect(methods.filter(({ gap }) => !gap).map(({ name }) => name)).toEqual(['GLIME-Gauss']);
    expect(seeds.averagedJaccard).toBeCloseTo(mean(seeds.jaccard.slice(0, 3)));
    expect(seeds.sensitivity.squaredError).toBeGreaterThan(0);
  });

  it('names a tie that the background decides, in the terminal and as a table', async () => {
    const { stdout } = await attrix('trust', ...flags, ...quick);
    expect(stdout).toContain('Partly: the top 2 hold, but rank 3 changes with other background rows.');
    expect(stdout).toMatch(/Treat "[cd]" and "[cd]" as tied/);
    await attrix('trust', ...flags, ...quick, '--out', file('trust.csv'));
    expect(readFileSync(file('trust.csv'), 'utf8')).toMatch(/^jaccard,2,Other backgrounds,1,/m);
  });

  it.each([
    ['--game', 'causal', '--sampler', 'gaussian'],
    ['--game', 'do', '--mechanisms', 'linear'],
    ['--asymmetric', '--sampler', 'gaussian'],
  ])('makes every check with %s %s', async (...game) => {
    const result = await attrixJson('trust', ...flags, ...quick, '--rows', 1, '--graph', graph, ...game);
    expect(result).toMatchObject({ skipped: [], verdict: { steadyRanks: 3 } });
    expect(Math.max(...result.seeds.noise)).toBeGreaterThan(0);
  });

  it('says which checks one background row rules out', async () => {
    const { skipped, verdict } = await attrixJson(
      'trust',
      ...flags,
      ...quick,
      '--rows',
      1,
      '--background',
      csv('one.csv', [[0, 0, 0, 0]]),
    );
    expect(skipped.map(({ check }) => check)).toEqual(['backgrounds', 'references', 'fidelityByRadius']);
    expect(verdict.sentence).toMatch(/every seed tried/);
  });

  it('takes one row', async () => {
    expect(await attrix('trust', ...flags, '--rows', '0-1')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/one row/),
    });
  });
});
