import { binomial } from '../../math/counting';
import { Random } from '../../math/random';
import { factorOf, inverseFrom, rowProduct } from '../../math/triangular';
import { addScaled, dot, mean, range } from '../../math/vectors';
import type { Design } from './design';

/** Coalitions of one size. Each stands for itself and its complement. */
interface Layer {
  size: number;
  coalitions: number[][];
  weight: number;
}

/** Fewer pairs for each player do no better than permutations, and more than the most gain little. */
export const PAIRS_PER_SEAT = { fewest: 4, most: 12 };
/** Beyond this, building a design costs more time than it saves. */
const MOST_SEATS = 48;

export function isWorthRegressing(seats: number, pairsPerSeat: number): boolean {
  return pairsPerSeat >= PAIRS_PER_SEAT.fewest && seats <= MOST_SEATS;
}

const built = new Map<string, Design>();

/**
 * Least squares on coalitions and their complements, with at most `pairs` of them: three or more a seat.
 *
 * Kernel SHAP's weights leave a bias in a small sample, and a bias does not average out over parts. Under
 * random seating, the weight that a coalition size gets equals the sum of its leverages. Shapley's formula
 * gives every size weight 1, so the regression's weights are tuned until that holds.
 */
export function regressionDesign(seats: number, pairs: number): Design {
  const key = `${seats} ${pairs}`;
  const design = built.get(key) ?? build(seats, pairs);
  built.set(key, design);
  return design;
}

function build(seats: number, pairs: number): Design {
  const layers = chooseLayers(seats, pairs);
  const coalitions = layers.flatMap((layer) => layer.coalitions);
  const inverse = tuneWeights(layers, seats);
  const weights = new Float64Array(layers.flatMap(({ coalitions, weight }) => coalitions.map(() => weight)));
  const evenShares = Float64Array.from(coalitions, ({ length }) => length / seats - 0.5);
  const lists = range(seats).map((): number[] => []);
  coalitions.forEach((coalition, pair) => coalition.forEach((seat) => lists[seat].push(pair)));
  const memberships = lists.map((pairs) => Int32Array.from(pairs));

  const surpluses = new Float64Array(coalitions.length);
  const totals = new Float64Array(seats);
  const values = (worths: Float64Array, empty: number, full: number): number[] => {
    for (let pair = 0; pair < surpluses.length; pair++) {
      const lead = (worths[2 * pair] - worths[2 * pair + 1]) / 2;
      surpluses[pair] = weights[pair] * (lead - evenShares[pair] * (full - empty));
    }
    for (let seat = 0; seat < seats; seat++) totals[seat] = sumAt(surpluses, memberships[seat]);
    const centre = mean(totals);
    for (let seat = 0; seat < seats; seat++) totals[seat] -= centre;
    const result = new Array<number>(seats);
    for (let seat = 0; seat < seats; seat++)
      result[seat] = (full - empty) / seats + rowProduct(inverse, seat, totals, 0, seats);
    return result;
  };
  return { seats, size: 2 * coalitions.length, memberships, values };
}

function sumAt(values: Float64Array, places: Int32Array): number {
  let total = 0;
  for (let at = 0; at < places.length; at++) total += values[places[at]];
  return total;
}

/** The middle size is its own complement, so its layer covers one size where the others cover two. */
const sizesIn = (size: number, seats: number): number => (2 * size === seats ? 1 : 2);

/** Every single player, which keeps the regression solvable, and an even share for each other size. */
function chooseLayers(seats: number, pairs: number): Layer[] {
  const random = new Random(seats, pairs);
  let pairsLeft = pairs;
  let sizesLeft = seats - 1;
  return range(Math.floor(seats / 2)).map((index) => {
    const size = index + 1;
    const sizes = sizesIn(size, seats);
    const all = (binomial(seats, size) * sizes) / 2;
    const count = size === 1 ? seats : Math.min(all, Math.round((pairsLeft * sizes) / sizesLeft));
    pairsLeft -= count;
    sizesLeft -= sizes;
    const weight = sizes / (count * size * (seats - size));
    return { size, coalitions: balancedCoalitions(seats, size, count, random), weight };
  });
}

/** Coalitions in which each player, and each two players, appear about equally often. */
function balancedCoalitions(seats: number, size: number, count: number, random: Random): number[][] {
  const together = range(seats).map(() => new Float64Array(seats));
  return range(count).map(() => {
    const crowding = together.map((met, seat) => met[seat] * size + random.next());
    const coalition = range(size).map(() => {
      const seat = crowding.indexOf(Math.min(...crowding));
      together[seat].forEach((times, other) => (crowding[other] += times));
      crowding[seat] = Infinity;
      return seat;
    });
    for (const seat of coalition) for (const other of coalition) together[seat][other]++;
    return coalition;
  });
}

/** Gives every layer its due leverage, and returns the inverse of the weighted Gram matrix. */
function tuneWeights(layers: Layer[], seats: number): { size: number; cells: Float64Array } {
  const centred = layers.map(({ size, coalitions }) =>
    coalitions.map((coalition) => {
      const row = new Float64Array(seats).fill(-size / seats);
      for (const seat of coalition) row[seat]++;
      return row;
    }),
  );
  const grams = centred.map((rows) => gramOf(rows, seats));
  for (let round = 0; ; round++) {
    // Centred rows say nothing of the values' sum, which is fixed apart. The constant fills that gap.
    const gram = new Float64Array(seats * seats).fill(1 / seats ** 2);
    layers.forEach(({ weight }, index) => addScaled(gram, grams[index], weight));
    const inverse = inverseFrom(factorOf(gram, 0));
    const leverages = layers.map(({ weight }, index) => weight * dot(grams[index], inverse));

    const isTuned = layers.every(
      ({ size }, index) => Math.abs(leverages[index] - sizesIn(size, seats)) < 1e-8,
    );
    if (isTuned || round === 100) return { size: seats, cells: inverse };
    layers.forEach((layer, index) => (layer.weight *= sizesIn(layer.size, seats) / leverages[index]));
  }
}

function gramOf(rows: Float64Array[], seats: number): Float64Array {
  const gram = new Float64Array(seats * seats);
  for (let seat = 0; seat < seats; seat++) {
    const line = gram.subarray(seat * seats, (seat + 1) * seats);
    for (const row of rows) addScaled(line, row, row[seat]);
  }
  return gram;
}
