import { describe, expect, it } from 'vitest';
import { sum } from '../../../../src/math/vectors';
import { attrix, attrixJson, SAMPLE, scratchFolder } from '../../../support/cli';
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

const LOANS = ['importance', ...SAMPLE, '--target', 'outcome'];
const sources = (name, weights, table) => [
  'importance',
  ...[
    '--model',
    file(`${name}.onnx`, linearModel(weights)),
    '--data',
    file(`${name}.csv`, table),
    '--target',
    'y',
  ],
];
const NOISE = tableText(['signal', 'noise', 'y'], 600, (normal) => {
  const signal = normal();
  return [signal, normal(), signal + normal() / 2];
});

describe('attrix importance --method sage', () => {
  it('puts the leak of the sample first, the same way each time', async () => {
    const result = await attrixJson(...LOANS, '--budget', 8000);
    expect(result.features[result.values.indexOf(Math.max(...result.values))]).toBe('reminders_sent');
    expect(result.unit).toBe('fall in cross-entropy, in nats');
    expect(sum(result.values)).toBeCloseTo(result.details.total, 9);
    expect(result.modelRows).toBeLessThanOrEqual(8000 + 3 * 1000);
    expect(result.converged).toBe(false);
    expect(result.warnings.join()).toContain('budget ran out');
    expect(await attrixJson(...LOANS, '--budget', 8000)).toEqual(result);
  });

  it('calls out a feature that makes the loss worse', async () => {
    expect((await attrixJson(...sources('harm', [1, 1], NOISE))).harmful).toEqual(['noise']);
  });

  it('never fills a row in from itself', async () => {
    // Its own nearest neighbour, a row would give its signal away to the noise.
    const flags = ['--sampler', 'empirical', '--bandwidth', 0.001, '--budget', 5000];
    const { values } = await attrixJson(...sources('own', [1, 0], NOISE), ...flags);
    expect(values[1]).toBeLessThan(0);
  });

  it('gives a constant exactly nothing, however the sampler fits', async () => {
    const table = tableText(['signal', 'flat', 'y'], 60, (normal) => [normal(), 3, normal()]);
    const flags = ['--sampler', 'gaussian', '--budget', 1000, '--trees', 30];
    const { values, warnings } = await attrixJson(...sources('flat', [1, 1], table), ...flags);
    expect(values[1]).toBe(0);
    expect(warnings).toContain('The method sage has no use for --trees.');
  });

  it('fits a normal sampler that it chose to as many rows as one that was named', async () => {
    const { table, weights } = chain(2, 2400);
    const flags = ['--game', 'conditional', '--rows', '0-99', '--budget', 1000];
    const { facts } = await attrixJson(...sources('chosen', weights, table), ...flags);
    expect(facts.Background).toMatch(/^All 2,400 rows .* chosen by held-out error/);
  });

  it('scores censored times by the C-index, whichever way the model points', async () => {
    const table = tableText(['risk', 'other', 'ended', 'y'], 400, (normal) => {
      const risk = normal();
      return [risk, normal(), +(normal() < 0.5), Math.exp(normal() - risk)];
    });
    const flags = ['--features', 'risk,other', '--event', 'ended', '--budget', 10_000];
    const risks = await attrixJson(...sources('risks', [1, 0], table), ...flags);
    const times = await attrixJson(...sources('times', [-1, 0], table), ...flags);
    expect(risks.details.score).toBeCloseTo(0.75, 1);
    expect(risks.values).toEqual([expect.closeTo(risks.details.score - 0.5, 9), 0]);
    expect(times.values[0]).toBeCloseTo(risks.values[0], 9);
    expect(times.warnings.join()).toContain('read as times');
  });

  it('skips no step of a feature that the graph leaves out', async () => {
    const flags = [
      '--method',
      'd-sage',
      '--sampler',
      'gaussian',
      '--graph',
      file('some.dag', 'dag { signal -> y }'),
    ];
    const { details, warnings } = await attrixJson(...sources('undrawn', [1, 1], NOISE), ...flags);
    expect(details.skippedShare).toBe(0);
    expect(warnings.join()).toContain('"noise"');
  });

  const plain = sources('plain', [1, 0], NOISE);
  it.each([
    [['importance', ...SAMPLE], '--target'],
    [[...plain, '--metric', 'auc'], 'is a regression'],
    [[...plain, '--event', 'noise'], 'other values than 0 and 1'],
    [[...plain, '--rows', '0-2'], 'too few'],
    [[...plain, '--budget', 10], 'the budget is 10'],
    [[...plain, '--asymmetric'], 'needs a causal graph'],
    [[...plain, '--game', 'do'], 'no do game'],
    [[...plain, '--sampler', 'empirical-aicc'], 'one row at a time'],
    [[...plain, '--method', 'd-sage', '--game', 'marginal'], 'needs the conditional game'],
    [[...plain, '--method', 'd-sage', '--graph', file('no-y.dag', 'dag { signal -> noise }')], 'no node "y"'],
  ])('refuses bad input, case %#', async (flags, message) => {
    const { code, stderr } = await attrix(...flags);
    expect(stderr).toContain(message);
    expect(code).toBe(2);
  });
});
