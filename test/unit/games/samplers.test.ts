import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { conditionalGame } from '../../../src/games/sampled/conditional';
import { aiccPenalty } from '../../../src/games/samplers/bandwidth';
import { fitSampler } from '../../../src/games/samplers/fit';
import { pairedKeys } from '../../../src/games/samplers/noise';
import { Recent } from '../../../src/games/samplers/recent';
import { Random } from '../../../src/math/random';
import { mean, range, sum } from '../../../src/math/vectors';
import { InputError } from '../../../src/protocol/errors';
import {
  columnDomain,
  equicorrelated,
  generated,
  normalDomain,
  playOf,
  SAMPLERS,
  scoreOf,
  worthsOf,
} from '../../support/sampled';
import { listsOf, rowsOf } from '../../support/structural';

async function drawn(sampler, row, known, count = 1000) {
  const rows = rowsOf(range(2 * count).map(() => row));
  const wanted = range(sampler.domain.players.length).filter((player) => !known.includes(player));
  const support = await sampler.draw({ rows, known, wanted, keys: pairedKeys(1, 0, range(count)) });
  const lists = listsOf(rows);
  return { lists, support, meanOf: (read) => mean(lists.map(read)) };
}

describe('on awkward columns', () => {
  const flags = (level) => range(3).map((flag) => Number(flag === level));
  const lists = generated(200, (random) => {
    const [x, level] = [random.normal(), random.below(3)];
    const gappy = random.next() < 0.2 ? NaN : x + random.normal();
    const code = random.next() < 0.1 ? NaN : 10 * random.below(30);
    const count = Math.round(Math.exp(x + level));
    return [x, x, 7, gappy, count, code, ...flags(level), ...flags(random.below(4)), random.normal(), NaN];
  });
  const kinds = range(14).map((slot) => (slot === 5 ? 'category' : slot === 4 ? 'integer' : 'number'));
  const players = [
    ...range(6).map((slot) => ({ name: `x${slot}`, slots: [slot], kind: 'column' })),
    { name: 'colour', slots: [6, 7, 8], kind: 'one-hot' },
    { name: 'group', slots: [9, 10, 11, 12], kind: 'group' },
    { name: 'empty', slots: [13], kind: 'column' },
  ];
  const domain = { players, kinds, rows: rowsOf(lists) };
  const odd = [NaN, 1e200, 8, NaN, -5, 12345, 0, 0, 0, 0, 0, 0, Infinity, 3];
  const seen = (slots) => new Set(lists.map((row) => slots.map((slot) => row[slot]).join()));
  const discrete = [[2], [5], [6, 7, 8], [9, 10, 11], [13]].map((slots) => ({ slots, seen: seen(slots) }));

  it.each(SAMPLERS)('%s keeps known cells and draws only possible ones', async (name) => {
    const fitted = await fitSampler(name, domain);
    const random = new Random(1);
    for (const row of [lists[0], odd]) {
      const sampler =
        (await fitted.tune?.(
          playOf(domain, (cells) => cells[4], row),
          async () => {},
        )) ?? fitted;
      for (const size of [0, 1, 1, 2, 2, 4, 4, 8]) {
        const known = random.sample(players.length, size);
        const kept = known.flatMap((player) => players[player].slots);
        const isPossible = (cells) =>
          kept.every((slot) => Object.is(cells[slot], row[slot])) &&
          discrete.every(
            ({ slots, seen }) => kept.includes(slots[0]) || seen.has(slots.map((slot) => cells[slot]).join()),
          ) &&
          [0, 1, 12].every((slot) => kept.includes(slot) || Number.isFinite(cells[slot])) &&
          (kept.includes(4) || (Number.isInteger(cells[4]) && cells[4] >= 0));
        expect((await drawn(sampler, row, known, 20)).lists.filter((cells) => !isPossible(cells))).toEqual(
          [],
        );
      }
    }
  });

  it.each(['gaussian', 'copula', 'empirical', 'tree'])(
    '%s follows duplicates and keeps shares',
    async (name) => {
      const sampler = await fitSampler(name, domain);
      const given = await drawn(sampler, [0.5, ...lists[0].slice(1)], [0]);
      expect(given.meanOf((cells) => Math.abs(cells[1] - 0.5))).toBeLessThan(0.15);
      const free = await drawn(sampler, lists[0], []);
      for (const read of [
        (cells) => Number(Number.isNaN(cells[3])),
        (cells) => cells[6],
        (cells) => cells[11],
      ])
        expect(Math.abs(free.meanOf(read) - mean(lists.map(read)))).toBeLessThan(0.05);
    },
  );

  it('says where a sampler fits poorly', async () => {
    expect((await fitSampler('gaussian', domain)).notes.join()).toMatch(
      /"colour".*commonest categories of "x5"/,
    );
    expect((await fitSampler('tree', domain)).notes).toEqual([]);
  });
});

describe('conditional distributions', () => {
  it.each(['gaussian', 'copula', 'empirical', 'tree'])('%s learns from categories and gaps', async (name) => {
    const lists = generated(1000, (random) => {
      const level = random.below(3);
      return [level, [2, -2, 0][level] + random.normal() / 2, level === 1 ? NaN : random.normal()];
    });
    const sampler = await fitSampler(name, columnDomain(lists, ['category', 'number', 'number']));
    expect(Math.abs((await drawn(sampler, [0, 0, 0], [0])).meanOf((cells) => cells[1]) - 2)).toBeLessThan(
      0.25,
    );
    expect(
      (await drawn(sampler, [0, 0, NaN], [2])).meanOf((cells) => Number(cells[0] === 1)),
    ).toBeGreaterThan(0.97);
  });

  it('gives the Gaussian conditional variance, and missing cells do not weaken the slope', async () => {
    const whole = listsOf(normalDomain(equicorrelated(2, 0.8)).rows);
    const gappy = whole.map(([x, y], row) => [row % 3 === 0 ? NaN : x, row % 3 === 1 ? NaN : y]);
    const { lists } = await drawn(await fitSampler('gaussian', columnDomain(gappy)), [2, 0], [0], 4000);
    const present = lists.map(([, y]) => y).filter(Number.isFinite);
    expect(Math.abs(mean(present) - 1.6)).toBeLessThan(0.1);
    expect(Math.abs(mean(present.map((y) => (y - 1.6) ** 2)) - 0.36)).toBeLessThan(0.06);
  });

  it('makes the copula blind to monotone transforms', async () => {
    const lists = listsOf(normalDomain(equicorrelated(2, 0.8), 200).rows);
    const plain = await drawn(await fitSampler('copula', columnDomain(lists)), [1, 0], [0], 50);
    const bent = await fitSampler('copula', columnDomain(lists.map((row) => row.map(Math.exp))));
    expect((await drawn(bent, [Math.exp(1), 0], [0], 50)).lists).toEqual(
      plain.lists.map((row) => row.map(Math.exp)),
    );
  });

  it('weighs rows as Equations 13 and 14 do', async () => {
    const target = equicorrelated(3, 0.5);
    const domain = normalDomain(target, 300);
    const precision = inverse(new Matrix(equicorrelated(2, 0.5)));
    const weighed = listsOf(domain.rows).map(([x, y, z]) => {
      const gap = Matrix.rowVector([x - 1, y]);
      return { z, weight: Math.exp(-gap.mmul(precision).dot(gap) / 2 / (2 * 0.3 ** 2)) };
    });
    const weights = weighed.sort((a, b) => b.weight - a.weight).map(({ weight }) => weight);
    const kept = weights.filter((_, at) => sum(weights.slice(0, at)) <= 0.9 * sum(weights));
    const sampler = await fitSampler('empirical', domain, { sigma: 0.3 });
    const { support, meanOf } = await drawn(sampler, [1, 0, 0], [0, 1], 10000);
    expect(support.effectiveRows).toBeCloseTo(sum(kept) ** 2 / sum(kept.map((weight) => weight ** 2)), 6);
    const truth = sum(kept.map((weight, at) => weight * weighed[at].z)) / sum(kept);
    expect(Math.abs(meanOf((cells) => cells[2]) - truth)).toBeLessThan(0.03);
  });

  it('combines empirical weights up to three known features with a normal beyond', async () => {
    const domain = normalDomain(equicorrelated(5, 0.5), 100);
    const lists = async (name, known) =>
      (await drawn(await fitSampler(name, domain), range(5), known, 5)).lists;
    expect(await lists('empirical-copula', range(3))).toEqual(await lists('empirical', range(3)));
    expect(await lists('empirical-copula', range(4))).toEqual(await lists('copula', range(4)));
    expect(await lists('empirical-gaussian', range(4))).toEqual(await lists('gaussian', range(4)));
  });
});

describe('AICc', () => {
  it('has the corrected penalty', () => {
    expect(aiccPenalty(8, 100)).toBeCloseTo(1.2, 12);
    expect(aiccPenalty(98, 100)).toBe(Infinity);
  });

  it.each([
    [0.8, 0.1, 0.4],
    [0, 0.4, Infinity],
  ])('at correlation %d chooses a bandwidth from %d to %d', async (correlation, least, most) => {
    const domain = normalDomain(equicorrelated(2, correlation), 400);
    const makeGame = conditionalGame(await fitSampler('empirical-aicc-exact', domain));
    const game = await makeGame(playOf(domain, ([, y]) => y, [1, 1]));
    await worthsOf(game, [[[1, 0], 0]]);
    expect(game.support().leastBandwidth).toBeGreaterThanOrEqual(least);
    expect(game.support().leastBandwidth).toBeLessThanOrEqual(most);
  });
});

describe('auto', () => {
  it('measures the true conditional variance on normal features', async () => {
    const { name, comparison } = await fitSampler('auto', normalDomain(equicorrelated(2, 0.8)), {
      score: scoreOf(sum),
    });
    const byName = Object.fromEntries(comparison.candidates.map((candidate) => [candidate.name, candidate]));
    expect(Math.abs(byName.gaussian.error - 0.36)).toBeLessThan(4 * byName.gaussian.standardError);
    expect(Math.abs(byName.independent.error - 1)).toBeLessThan(4 * byName.independent.standardError);
    expect(byName[name].excess).toBeLessThanOrEqual(byName[name].excessStandardError);
    expect(comparison.candidates.at(-1).name).toBe('independent');
  });

  it('avoids a normal distribution for a parabola', async () => {
    const lists = generated(500, (random) => random.normal()).map((x) => [x, x * x]);
    const { name } = await fitSampler('auto', columnDomain(lists), { score: scoreOf(([, y]) => y) });
    expect(name).toMatch(/^(empirical|tree)/);
  });
});

it.each([
  ['kernel', 20, {}, /Choose among "auto"/],
  ['gaussian', 1, {}, /larger background/],
  ['empirical', 20, { sigma: 0 }, /sigma/],
  ['empirical', 20, { eta: 1.5 }, /eta/],
  ['auto', 20, {}, /needs a model/],
  ['auto', 5, { score: scoreOf(sum) }, /name a sampler/],
])('refuses %s on %d rows with %o', async (name, count, options, message) => {
  const fitting = fitSampler(name, columnDomain(range(count).map((row) => [row, -row])), options);
  await expect(fitting).rejects.toThrow(message);
  await expect(fitting).rejects.toBeInstanceOf(InputError);
});

it.each(SAMPLERS)('%s copes with fewer rows than columns', async (name) => {
  const lists = generated(4, (random) => range(8).map(() => random.normal()));
  const sampler = await fitSampler(name, columnDomain(lists));
  expect((await drawn(sampler, range(8), range(6), 5)).lists.flat().every(Number.isFinite)).toBe(true);
});

it('forgets the oldest results', () => {
  const recent = new Recent(() => 100, 1000);
  for (const key of range(20)) recent.get(String(key), () => 'first');
  expect(['19', '0'].map((key) => recent.get(key, () => 'again'))).toEqual(['first', 'again']);
});
