import { describe, expect, it } from 'vitest';
import { sum } from '../../../../src/math/vectors';
import { attrixJson, scratchFolder } from '../../../support/cli';
import { chain, genes, linearModel, tableText } from './sage-data';

const file = scratchFolder();

function study(name, { table, graph, weights, model = linearModel(weights) }) {
  const sources = [
    '--model',
    file(`${name}.onnx`, model),
    '--data',
    file(`${name}.csv`, table),
    '--target',
    'y',
  ];
  const run = (...flags) => attrixJson('importance', ...sources, '--sampler', 'gaussian', ...flags);
  return { run, graph: ['--graph', file(`${name}.dag`, graph)] };
}

/** Within the reported errors, which must be small enough for that to mean something. */
function expectNear({ values, standardErrors }, truths, largestError) {
  truths.forEach((truth, from) => {
    const at = values.length - truths.length + from;
    expect(standardErrors[at]).toBeLessThan(largestError);
    expect(Math.abs(values[at] - truth)).toBeLessThan(3.5 * standardErrors[at] + 1e-3);
  });
}

describe('the chain of two features', () => {
  const short = chain(2, 6000);
  const { run, graph } = study('short', short);

  it('gives the first nothing in the marginal game, and the second no more than its due', async () => {
    const result = await run('--game', 'marginal');
    expect(result.values[0]).toBe(0);
    expectNear(result, [0.64], 0.025);
  });

  it('shares the credit in the conditional game, and zeroes the finished run beside it', async () => {
    const result = await run(...graph);
    expectNear(result, [0.2048, 0.4352], 0.016);
    expect(sum(result.values)).toBeCloseTo(result.details.total, 9);
    expect(result.beside[0].method).toBe('d-sage');
    expectNear(result.beside[0], [0.2048, 0.4352], 0.016);
    expect(result.details.skippedShare).toBeCloseTo(0.25, 1);
  });

  it('equals SAGE exactly with a complete graph', async () => {
    const complete = file('complete.dag', 'dag { x1 -> x2 -> y  x1 -> y }');
    const [full, skipping] = [
      await run('--budget', 4000),
      await run('--budget', 4000, '--method', 'd-sage', '--graph', complete),
    ];
    expect(skipping.details.skippedShare).toBe(0);
    expect(skipping.values).toEqual(full.values);
    expect(skipping.standardErrors).toEqual(full.standardErrors);
  });

  describe('with a model that leans on the redundant feature', () => {
    const faulty = study('faulty', { ...short, weights: [0.5, 0.8] });

    it('trips the audit, and falls back to SAGE', async () => {
      const result = await faulty.run('--method', 'd-sage', ...graph);
      expect(result.details.audit).toMatchObject({ passed: false, fellBack: true, suspects: ['x1'] });
      expect(result.warnings.join()).toContain('audit failed');
      expect(result.findings.join()).toContain('hurt by "x1"');
      expectNear(result, [0.0348, 0.3552], 0.02);
      expect(result.plots[0].series[0].values[0]).toBeCloseTo(-0.09, 1);
    });

    it('hides the fault with plain skipping, which the gap gives away', async () => {
      const result = await faulty.run('--method', 'd-sage', ...graph, '--no-fall-back', '--audit-share', 0);
      expectNear(result, [0.0798, 0.3552], 0.02);
      const { efficiencyGap, efficiencyGapStandardError, total, audit } = result.details;
      expectNear({ values: [efficiencyGap], standardErrors: [efficiencyGapStandardError] }, [0.045], 0.005);
      expect(sum(result.values) - total).toBeCloseTo(efficiencyGap, 9);
      expect(audit).toMatchObject({ passed: false, fellBack: false, steps: 0 });
    });
  });
});

describe('the chain of nine links', () => {
  const { run, graph } = study('long', chain(9, 6000));

  it('skips 68.6% of the steps, and keeps the values', async () => {
    const result = await run('--method', 'd-sage', ...graph, '--budget', 100_000);
    expectNear(result, [0.0639, 0.1377, 0.3681], 0.016);
    expect(Math.abs(result.details.skippedShare - 0.6857)).toBeLessThan(0.01);
    expect(result.details.audit.passed).toBe(true);
  });

  it.each([
    ['learned graph', []],
    ['partial correlations', ['--independence', 'partial-correlation']],
  ])('finds about as many from the data: %s', async (independence, flags) => {
    const { details } = await run('--method', 'd-sage', ...flags, '--budget', 8000);
    expect(details.independence).toBe(independence);
    expect(details.skippedShare).toBeGreaterThan(0.55);
    expect(details.skippedShare).toBeLessThan(0.72);
    expect(details.skippedShares[8]).toBe(0);
  });
});

it('skips the cause of a collider only while the collider is absent, and an idle feature always', async () => {
  const table = tableText(['idle', 'x1', 'x2', 'y'], 6000, (normal) => {
    const [x1, y] = [normal(), normal()];
    return [normal(), x1, x1 + y + normal(), y];
  });
  const { run, graph } = study('collider', {
    table,
    graph: 'dag { idle  x1 -> x2 <- y }',
    weights: [0, -0.5, 0.5],
  });
  const result = await run('--method', 'd-sage', ...graph);
  expectNear(result, [0, 1 / 12, 5 / 12], 0.018);
  expect(result.details.skippedShares).toEqual([1, expect.closeTo(0.5, 1), 0]);
  expect(result.details.alwaysSkipped).toEqual(['idle']);
});

describe('Table 6 of van de Wiel et al., in R²', () => {
  const { run, graph } = study('genes', genes(6000));
  it.each([
    ['marginal', ['--game', 'marginal'], [0.091, 0, 0.727, 0.091]],
    ['conditional', [], [0.091, 0.03, 0.548, 0.241]],
    ['asymmetric', ['--asymmetric', ...graph], [0.091, 0.052, 0.309, 0.457]],
  ])('%s', async (_, flags, truths) => {
    expectNear(await run('--metric', 'r2', '--budget', 72_000, ...flags), truths, 0.025);
  });
});
