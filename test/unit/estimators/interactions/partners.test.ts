import { expect, test } from 'vitest';
import { partnerFinder, partnersFromPairs } from '../../../../src/estimators/interactions/partners';
import { Subsets } from '../../../../src/estimators/interactions/subsets';
import { Random } from '../../../../src/math/random';
import { range } from '../../../../src/math/vectors';

test('pairs of opposite signs in two rows do not cancel', () => {
  // Four main effects, then the pairs 01, 02, 12, 03, 13 and 23.
  const values = Float64Array.of(1, 1, 1, 1, 3, 1, 2, 0, 0, 0, 1, 1, 1, 1, -3, 1, 2, 1e-9, 0, 0);
  expect(partnersFromPairs(values, new Subsets(4, 2))).toEqual([
    { player: 1, strength: 3 },
    { player: 0, strength: 3 },
    { player: 1, strength: 2 },
    undefined,
  ]);
});

const random = new Random(1);
const rows = range(600).map(() => {
  const own = random.normal();
  const gappy = random.next() < 0.3 ? NaN : random.normal();
  return [
    own,
    own + 0.3 * random.normal(),
    random.normal(),
    random.below(5),
    gappy,
    7,
    +(random.next() < 0.1),
  ];
});
const find = partnerFinder(
  range(7).map((player) => ({ values: rows.map((row) => row[player]), isCategory: player === 3 })),
);

test.each([
  ['a product, beside a correlated feature', 0, (row) => 5 * row[0] + row[0] * row[2], 2],
  ['a category whose codes have no order', 0, (row) => row[0] * (row[3] % 2), 3],
  ['whether a value is missing', 0, (row) => row[0] * +Number.isNaN(row[4]), 4],
  ['a rare flag', 0, (row) => row[0] * row[6], 6],
  ['the partner of a category', 3, (row) => (row[3] - 2) * Math.abs(row[2]), 2],
  ['the partner of a feature with gaps', 4, (row) => (row[4] || 1) * row[2], 2],
  ['none for a main effect', 0, (row) => 5 * row[0], undefined],
  ['none for a curved main effect', 2, (row) => Math.sin(row[2]) + 0.05 * random.normal(), undefined],
  ['none for a constant', 5, () => 0, undefined],
])('attributions reveal %s', (_, player, attribution, partner) => {
  expect(find(player, rows.map(attribution))?.player).toBe(partner);
});
