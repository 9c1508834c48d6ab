import { Random } from '../../src/math/random';
import { range } from '../../src/math/vectors';

/** A small lesson with a whole number, a category and missing cells in both, so that many distances tie. */
export function smallLesson(seed, { count = 7, outputs = 3, neighbours = 3 } = {}) {
  const random = new Random(seed);
  const cell = () => (random.next() < 0.15 ? NaN : random.below(3));
  const examples = (size) => ({
    rows: { count: size, width: 2, cells: Float64Array.from(range(2 * size), cell) },
    labels: Float64Array.from(range(size), () => (outputs > 1 ? random.below(outputs) : random.normal())),
  });
  const [training, reference] = [examples(count), examples(6)];
  return { training, reference, queries: reference.rows, categorical: [false, true], outputs, neighbours };
}

/** Each member's share of one of the K nearest places to a query, straight from the definition. */
export function placeShares({ training, queries, neighbours }, members, query) {
  const present = range(queries.count)
    .map((row) => queries.cells[2 * row])
    .filter(Number.isFinite);
  const centre = present.reduce((a, b) => a + b) / present.length;
  const variance = present.reduce((total, value) => total + (value - centre) ** 2, 0) / present.length;
  const [number, code] = queries.cells.subarray(2 * query);
  const filled = (value) => (Number.isNaN(value) ? centre : value);
  const distances = members.map((row) => {
    const [own, ownCode] = training.rows.cells.subarray(2 * row);
    const gap = variance > 0 ? (filled(own) - filled(number)) ** 2 / (2 * variance) : 0;
    return gap + Number(Number.isNaN(own) !== Number.isNaN(number)) + Number(!Object.is(ownCode, code));
  });
  return distances.map((distance) => {
    const nearer = distances.filter((other) => other < distance - 1e-9).length;
    const tied = distances.filter((other) => Math.abs(other - distance) <= 1e-9).length;
    return Math.max(0, Math.min(1, (neighbours - nearer) / tied));
  });
}
