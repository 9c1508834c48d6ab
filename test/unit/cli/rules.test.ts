import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { sum } from '../../../src/math/vectors';
import { attrix, attrixJson, scratchFolder } from '../../support/cli';
import { clientModel, csvOf, pick, RULES, sourceRows } from '../../support/sources';

const file = scratchFolder();
const TINY = '0,0,-1,-1\n1,0,0,1\n2,0,1,-1\n10,0,1,1\n11,-1,-1,1\n12,-1,-1,-1\n';
const tiny = (name, votes, labels) => [
  ...['value', 'rules', '--data', file(`${name}.csv`, `x,a,b,c\n${votes}`)],
  ...['--validation', file(`${name}-valid.csv`, `x,y\n1,${labels[0]}\n11,${labels[1]}\n`)],
  ...['--target', 'y', '--votes', 'a,b,c', '--neighbours', 3],
];
const respelt = (spellings) => TINY.replace(/,(-?\d)/g, (_, vote) => `,${spellings[Number(vote) + 1]}`);

const labelled = (name, seed) => file(name, csvOf(pick(sourceRows(150, seed), 'x', 'y', 'label')));
const FILES = [
  ...['value', 'rules', '--data', file('train.csv', csvOf(pick(sourceRows(300, 0), 'x', 'y', ...RULES)))],
  ...['--validation', labelled('valid.csv', 1), '--test', labelled('test.csv', 2), '--target', 'label'],
];
const ALL = [...FILES, '--votes', 'lf_*'];

describe('value rules', () => {
  it.each([
    ['numbers', TINY, [0, 1]],
    ['names', respelt(['', 'ham', 'spam']), ['ham', 'spam']],
    ['numbered names', TINY, ['ham', 'spam']],
    ['signs', respelt([0, -1, 1]), [-1, 1]],
  ])('gives (31, 4, 13)/216 for votes as %s, without training labels', async (name, votes, labels) => {
    const { players, values } = await attrixJson(...tiny(name, votes, labels));
    expect(players).toEqual(['a', 'b', 'c']);
    expect(values).toEqual([31, 4, 13].map((part) => expect.closeTo(part / 216, 12)));
  });

  it('needs neither all classes nor the other rules in the validation rows', async () => {
    const { values, facts } = await attrixJson(...tiny('alike', TINY, [0, 0]), '--votes', 'a,b');
    // On the six neighbours, a earns 1/2, 1/4, 1/2 and 1/2, and b 1/4, -1/2 and -1/2.
    expect(values).toEqual([expect.closeTo(7 / 24, 12), expect.closeTo(-1 / 8, 12)]);
    expect(facts.Features).toBe('"x".');
  });

  it('finds the contrary rule, prunes it, and blames it for wrong predictions', async () => {
    const { players, values, standardErrors, repairs, mistakes, rows, warnings } = await attrixJson(
      ...ALL,
      '--per-row',
    );
    expect(players).toEqual(RULES);
    expect(values[3] + 2 * standardErrors[3]).toBeLessThan(0);
    expect([values[4], warnings]).toEqual([0, [expect.stringContaining('has a vote by "lf_silent"')]]);
    expect(repairs.pruned.dropped).toContain('lf_contrary');
    expect(Math.min(repairs.pruned.gain.value, repairs.muted.gain.value)).toBeGreaterThan(0);
    expect(repairs.validationOnly.value).toBeGreaterThan(0.9);
    const [trace] = mistakes.traces;
    expect(trace.label).not.toBe(trace.prediction);
    expect(trace.values[3]).toBeLessThan(0);
    expect(sum(trace.neighbours.map(({ total }) => total))).toBeCloseTo(sum(trace.values), 12);
    expect(sum(rows.map(({ scores }) => scores?.[3] ?? 0))).toBeCloseTo(values[3], 12);
  });

  it('tunes what is not given, and writes the scores of all rows', async () => {
    const { settings, nearness } = await attrixJson(
      ...ALL,
      '--tune',
      '--weighted',
      '--per-row',
      '--out',
      file('scores.csv'),
    );
    expect(settings).toHaveLength(12);
    expect(settings[0]).toMatchObject({
      ...nearness,
      weighted: true,
      accuracy: Math.max(...settings.map(({ accuracy }) => accuracy)),
    });
    const lines = readFileSync(file('scores.csv'), 'utf8').trim().split(/\r?\n/);
    expect([lines[0], lines.length]).toEqual([`row,label,pruned label,muted label,${RULES.join()}`, 301]);
  });

  it("traces a model's mistakes, and says how close the stand-ins are to it", async () => {
    const { stdout, stderr } = await attrix(
      ...ALL,
      '--model',
      file('model.onnx', clientModel(5, 0)),
      '--validation-row',
      7,
    );
    const wrong = sourceRows(150, 1).filter(({ x, label }) => x > 0 !== (label === 'yes')).length;
    expect(stdout, stderr).toContain(`Wrong predictions of model.onnx: ${wrong} validation rows`);
    expect(stdout).toContain('Validation row 7 is');
    expect(stdout).toMatch(/Stand-in: .* same class as model.onnx for \d/);
  });

  it.each([
    [[], /--votes.*"lf_high"/],
    [['--votes', 'lf_nope'], /lf_nope/],
    [['--votes', 'x'], /"x" of train.csv has too many different cells/],
    [['--votes', 'label'], /is the target/],
    [['--votes', 'lf_*', '--target', 'y'], /vote for classes/],
    [['--votes', 'lf_*', '--validation-row', 150], /Row 150 of valid.csv/],
  ])('refuses %j', async (flags, message) => {
    expect(await attrix(...FILES, ...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  });
});
