import { describe, expect, it } from 'vitest';
import { BudgetTooSmall } from '../../../../src/estimators/estimate';
import { scoresOf } from '../../../../src/estimators/ranks/certify';
import { Contributions } from '../../../../src/estimators/ranks/contributions';
import { rankShapley } from '../../../../src/estimators/ranks/rank-shapley';
import { Random } from '../../../../src/math/random';
import { mean, range } from '../../../../src/math/vectors';
import { InputError } from '../../../../src/protocol/errors';
import { descending } from '../../../../src/protocol/results/ranks';
import { control, formulaGame, unanimityGame } from '../../../support/games';
import { expectClose } from '../../../support/numbers';

const source = new Random(99);
const NOISE = new Float64Array(2 ** 20).map(() => source.normal());

/** An additive game of draws, in which each player's contributions are normal. */
function normalGame(values, deviations, seed, partCount = 2 ** 17) {
  const random = new Random(seed, 1);
  const starts = Int32Array.from(values, () => random.below(NOISE.length - partCount));
  const [means, spreads, noise] = [Float64Array.from(values), Float64Array.from(deviations), NOISE];
  const playerCount = values.length;
  const evaluate = async ({ count, members, parts }) => {
    const worths = new Float64Array(count);
    for (let index = 0; index < count; index++) {
      let worth = 0;
      for (let at = 0; at < playerCount; at++)
        worth +=
          members[index * playerCount + at] * (means[at] + spreads[at] * noise[starts[at] + parts[index]]);
      worths[index] = worth;
    }
    return worths;
  };
  return { playerCount, partCount, drawn: true, evaluate };
}

async function simulate(values, deviations, options, count = 1000) {
  const order = descending(values);
  const runs = [];
  for (const seed of range(count)) {
    const game = normalGame(values, deviations, seed);
    runs.push(await rankShapley(game, control(1e6, seed), { alpha: 0.2, mostSamples: 10_000, ...options }));
  }
  const isWrong = ({ ranking, certified }) => range(certified).some((rank) => ranking[rank] !== order[rank]);
  const rates = {
    certified: mean(runs.map(({ certified }) => +(certified === options.top))),
    wrong: mean(runs.map((run) => +isWrong(run))),
  };
  return { runs, ...rates };
}

describe('error rates at alpha 0.2', { timeout: 60_000 }, () => {
  it('certifies the top 3 of twelve, and spends nothing more on the last eight', async () => {
    const values = [2, 1.9, 1.8, 1, ...new Array(8).fill(0.1)];
    const { certified, wrong, runs } = await simulate(values, new Array(12).fill(1), { top: 3 });
    expect(certified).toBeGreaterThanOrEqual(0.9);
    expect(wrong).toBeLessThanOrEqual(0.02);
    expect(new Set(runs.flatMap(({ samples }) => samples.slice(4)))).toEqual(new Set([100]));
  });

  it('holds under unequal variances, where the neighbour rule does not', async () => {
    const unequal = (options, count) =>
      simulate([1, 0.9, 1.05], [0.01, 0.01, 5], { top: 1, ...options }, count);
    expect((await unequal({})).wrong).toBeLessThanOrEqual(0.2);
    expect((await unequal({ planner: 'equal' }, 100)).wrong).toBeLessThanOrEqual(0.2);
    expect((await unequal({ rule: 'neighbour' }, 200)).wrong).toBeGreaterThan(0.3);
  });

  it('gives up on a near tie at the cap, and does not retry until it passes', async () => {
    const { certified, wrong, runs } = await simulate([1.001, 1], [1, 1], { top: 1 }, 200);
    expect(certified).toBeLessThan(0.35);
    expect(wrong).toBeLessThanOrEqual(0.2);
    for (const run of runs) expect(run.limit).toBe(run.certified ? undefined : 'cap');
  });
});

describe('standard errors', () => {
  async function coverage(gameFor, truth, count) {
    const covered = [];
    for (const seed of range(60)) {
      const contributions = new Contributions(gameFor(seed), control(0, seed));
      for (const player of range(truth.length)) {
        const { value, standardError } = await contributions.sample(player, count);
        covered.push(+(Math.abs(value - truth[player]) <= 1.96 * standardError));
      }
    }
    return mean(covered);
  }

  it.each([
    [15, 0.92, 1],
    [45, 0.92, 0.985],
  ])('cover with %d samples over 10 fixed parts', async (count, least, most) => {
    const { game, truth } = unanimityGame(6, 10, 1, { terms: 12 });
    const share = await coverage(() => game, truth, count);
    expect(share).toBeGreaterThan(least);
    expect(share).toBeLessThanOrEqual(most);
  });

  it('do not shrink by reusing draws', async () => {
    const truth = [1, 2, 3, 4];
    expect(await coverage((seed) => normalGame(truth, truth, seed, 30), truth, 500)).toBeGreaterThan(0.91);
  });
});

describe('rankShapley', () => {
  const alpha = 0.1;

  it('enumerates a small game, and reports a tie as one', async () => {
    const game = formulaGame(4, 1, ([a, b, c, d]) => 3 * a * b * c - 5 * d + a);
    const ranked = await rankShapley(game, control(14), { alpha });
    expectClose(ranked.values, [2, 1, 1, -5], 1e-12);
    expect(ranked).toMatchObject({
      exact: true,
      certified: 2,
      tied: [1, 2],
      limit: 'tie',
      samples: [0, 0, 0, 0],
    });
  });

  it.each([false, true])(
    'ranks a game of many-way interactions within budget (signed: %s)',
    async (signed) => {
      const { game, truth } = unanimityGame(14, 3, 2);
      const reports = [];
      const ranked = await rankShapley(
        game,
        { ...control(20_000), report: (interim) => reports.push(interim) },
        { alpha, signed },
      );
      expect(ranked.certified).toBeGreaterThan(0);
      expect(ranked.ranking.slice(0, ranked.certified)).toEqual(
        descending(scoresOf(truth, signed)).slice(0, ranked.certified),
      );
      expect(ranked.evaluations).toBe(game.evaluations);
      expect(ranked.evaluations).toBeLessThanOrEqual(20_000);
      expect(reports.length).toBeGreaterThan(0);
    },
  );

  it('skips the parts where a player is inactive', async () => {
    const active = (part) => range(20).filter((player) => player > 1 && (part > 0 || player < 19));
    const worth = (flags, part) => active(part).reduce((total, player) => total + player * flags[player], 0);
    const ranked = await rankShapley(formulaGame(20, 4, worth, active), control(1e5), { alpha });
    expectClose(ranked.values, [0, 0, ...range(19).slice(2), 14.25], 1e-12);
    expect(ranked).toMatchObject({ certified: 18, tied: [0, 1], limit: 'tie' });
    expect(ranked.samples.slice(0, 2)).toEqual([0, 0]);
  });

  it('does not trust a spread of zero', async () => {
    // Player 1 gains 20 in one coalition of 4,080, which puts it above player 2.
    const rare = (flags) => range(15).every((at) => flags[at + 5] === +(at < 1)) && flags[3];
    const game = formulaGame(20, 1, (flags) => 1.001 * flags[2] + flags[1] * (1 + 20 * rare(flags)));
    for (const seed of range(5)) {
      const ranked = await rankShapley(game, control(20_000, seed), { alpha, top: 1, signed: true });
      expect(ranked.certified === 0 || ranked.ranking[0] === 1).toBe(true);
    }
  });

  it('refuses too small a budget or cap', async () => {
    const { game } = unanimityGame(14, 1, 2);
    await expect(rankShapley(game, control(1119), { alpha })).rejects.toThrow(BudgetTooSmall);
    expect((await rankShapley(game, control(1120), { alpha })).limit).toBe('budget');
    await expect(rankShapley(game, control(1e4), { alpha, mostSamples: 1 })).rejects.toThrow(InputError);
  });
});
