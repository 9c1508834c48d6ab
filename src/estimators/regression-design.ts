import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { binomial } from '../math/counting';
import { Random } from '../math/random';
import { range, sum } from '../math/vectors';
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
  const projection = Float64Array.from(tuneWeights(layers, seats).to1DArray());

  const members = new Uint8Array(2 * coalitions.length * seats);
  coalitions.forEach((coalition, pair) => {
    members.fill(1, (2 * pair + 1) * seats, (2 * pair + 2) * seats);
    for (const seat of coalition) {
      members[2 * pair * seats + seat] = 1;
      members[(2 * pair + 1) * seats + seat] = 0;
    }
  });
  const evenShares = Float64Array.from(coalitions, ({ length }) => length / seats - 0.5);

  const values = (worths: Float64Array, empty: number, full: number): Float64Array => {
    const result = new Float64Array(seats).fill((full - empty) / seats);
    for (let pair = 0; pair < evenShares.length; pair++) {
      const surplus = (worths[2 * pair] - worths[2 * pair + 1]) / 2 - evenShares[pair] * (full - empty);
      for (let seat = 0; seat < seats; seat++) result[seat] += surplus * projection[pair * seats + seat];
    }
    return result;
  };
  return { seats, size: 2 * coalitions.length, members, values };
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

/** Returns each pair's effect on each seat's value, once every layer has its due leverage. */
function tuneWeights(layers: Layer[], seats: number): Matrix {
  const centred = layers.map(
    ({ size, coalitions }) =>
      new Matrix(
        coalitions.map((coalition) => range(seats).map((seat) => +coalition.includes(seat) - size / seats)),
      ),
  );
  const grams = centred.map((rows) => rows.transpose().mmul(rows));
  for (let round = 0; ; round++) {
    // Centred rows say nothing of the values' sum, which is fixed apart. The constant fills that gap.
    const gram = new Matrix(seats, seats).fill(1 / seats ** 2);
    layers.forEach(({ weight }, index) => gram.add(Matrix.mul(grams[index], weight)));
    const inverse = new CholeskyDecomposition(gram).solve(Matrix.eye(seats));
    const leverages = layers.map(
      ({ weight }, index) => weight * sum(Matrix.mul(grams[index], inverse).to1DArray()),
    );

    const isTuned = layers.every(
      ({ size }, index) => Math.abs(leverages[index] - sizesIn(size, seats)) < 1e-8,
    );
    if (isTuned || round === 100) {
      return new Matrix(
        layers.flatMap(({ weight }, index) => centred[index].mmul(inverse).mul(weight).to2DArray()),
      );
    }
    layers.forEach((layer, index) => (layer.weight *= sizesIn(layer.size, seats) / leverages[index]));
  }
}
