import { expect, it } from 'vitest';
import { judge } from '../../../src/analyses/trust/verdict';

const values = [4, -3, 2, 1];
const steady = { runs: [values] };
const worseThanRandom = { attributions: [{ advantage: { value: -1, standardError: 0.1 } }] };

it.each([
  [
    'a leader that changes with the seed',
    { seeds: { runs: [[3, -4, 2, 1]] } },
    'unstable',
    /leading feature changes with another seed.*"a" and "b".*raise the budget/,
  ],
  [
    'the earlier of two changes',
    { seeds: { runs: [[4, 3, 1, 2]] }, backgrounds: { runs: [[4, 2, 3, 1]] } },
    'partly',
    /"a" always leads.*rank 2.*more than 100 rows/,
  ],
  [
    'a change below the story',
    { top: 2, seeds: { runs: [[4, 3, 1, 2]] } },
    'stable',
    /top 2 keep their order/,
  ],
  [
    'equal values',
    { explanation: { values: [4, -3, 3, 1] }, seeds: { runs: [[4, -3, 3, 1]] } },
    'partly',
    /"b" and "c" share rank 2/,
  ],
  [
    'a poor surrogate',
    { explanation: { values, fit: { rSquared: 0.2, units: [] } } },
    'partly',
    /fits poorly/,
  ],
  ['an unfaithful order', { faithfulness: worseThanRandom }, 'partly', /at random/],
  ['zeros that repeat', { explanation: { values: [0, 0, 0, 0] } }, 'unstable', /every value is zero/],
])('judges %s', (_, findings, level, words) => {
  const verdict = judge({
    explanation: { values },
    features: [...'abcd'],
    top: 3,
    background: { rows: 100 },
    seeds: steady,
    backgrounds: steady,
    ...findings,
  });
  expect(verdict.level).toBe(level);
  expect(`${verdict.sentence} ${verdict.advice}`).toMatch(words);
});
