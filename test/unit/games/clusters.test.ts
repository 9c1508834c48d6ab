import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { clusterPlayers, completeLinkage, penalisedCut } from '../../../src/games/players/clusters';
import { kendallTau } from '../../../src/games/players/association';
import { sum } from '../../../src/math/vectors';
import { columnDomain, generated } from '../../support/sampled';

const blocks = generated(400, (random) => {
  const [first, second] = [random.normal(), random.normal()];
  return [first, second, -first, second, first, random.normal()].map((value) => value + random.normal() / 4);
});
const groupsIn = async (domain, options?) =>
  (await clusterPlayers(domain, options)).groups.map(({ players }) => players).sort();

describe('Kendall clustering', () => {
  it('computes tau-b as its definition does', () => {
    const pairs = fc.array(fc.tuple(fc.nat(4), fc.nat(9)), { maxLength: 40 });
    const holds = (rows) => {
      const total = (a, b) =>
        sum(
          rows.flatMap((row) =>
            rows.map((other) => Math.sign(row[a] - other[a]) * Math.sign(row[b] - other[b])),
          ),
        );
      const [first, second] = [0, 1].map((side) => Float64Array.from(rows, (row) => row[side]));
      expect(kendallTau(first, second)).toBeCloseTo(
        total(0, 1) / Math.sqrt(total(0, 0) * total(1, 1)) || 0,
        12,
      );
    };
    fc.assert(fc.property(pairs, holds), { seed: 1 });
  });

  it('links by the greatest distance, and cuts where the penalty is least', () => {
    const places = [0, 0.1, 0.25, 0.7, 0.9];
    const distances = places.map((a) => places.map((b) => Math.abs(a - b)));
    const merges = completeLinkage(distances);
    expect(merges.map(({ height }) => Number(height.toFixed(9)))).toEqual([0.1, 0.2, 0.25, 0.9]);
    // Spreads of 0.1, 0.15 and 0.1833 rescale to 1, 2.8 and 4, for 4, 3 and 2 clusters.
    expect([1.4, 1.6].map((alpha) => penalisedCut(merges, distances, alpha))).toEqual([1, 3]);
  });

  it('finds blocks, whatever monotone transform their columns had', async () => {
    const expected = [
      [0, 2, 4],
      [1, 3],
    ];
    expect(await groupsIn(columnDomain(blocks))).toEqual(expected);
    expect(await groupsIn(columnDomain(blocks), { height: 0.5 })).toEqual(expected);
    const bent = blocks.map((row) => row.map((value, slot) => (slot % 2 ? Math.exp(value) : -(value ** 3))));
    expect(await clusterPlayers(columnDomain(bent))).toEqual(await clusterPlayers(columnDomain(blocks)));
  });

  it('relates categories without ordering them, and sees nothing in an identifier or a constant', async () => {
    let identifier = 0;
    const lists = generated(400, (random) => {
      const level = random.below(4);
      const size = random.next() < 0.2 ? NaN : [1, 9, 5, 2][level] + random.next();
      return [level, [2, 0, 3, 1][level], size, identifier++, 7, random.below(5)];
    });
    const domain = columnDomain(lists, ['category', 'category', 'number', 'category', 'number', 'category']);
    expect(await groupsIn(domain, { height: 0.8 })).toEqual([[0, 1, 2]]);
  });

  it('suggests nothing for one player, and refuses a bad cut', async () => {
    expect(await groupsIn(columnDomain([[1], [2]]))).toEqual([]);
    await expect(clusterPlayers(columnDomain(blocks), { height: 2 })).rejects.toThrow(/from 0 to 1/);
  });
});
