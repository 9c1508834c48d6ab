import { describe, expect, it } from 'vitest';
import { sum } from '../../../../src/math/vectors';
import { attrix, attrixJson, SAMPLE, scratchFolder } from '../../../support/cli';
import { chain, linearModel, tableText } from './sage-data';

const file = scratchFolder();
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
    expect(warnings).toContain('The method sage has no use for "--trees".');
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
