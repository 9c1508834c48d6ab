import { distancesTo, type Points } from '../../learn/learners/distances';
import { meanScore, type Score } from '../../math/metrics';
import { mean, range, sum } from '../../math/vectors';
import type { Distance } from '../../protocol/options/rule';
import type { Neighbourhood } from './weshap';

/** Keeps the weight of a neighbour at distance zero finite. */
const LEAST_DISTANCE = 1e-6;

/** The distances from one point to all of some others. Each call overwrites the last one's answer. */
type Measure = (from: Points, point: number) => Float32Array;

const MEASURES: Record<Distance, (points: Points) => Measure> = { euclidean, manhattan, cosine };

/** The nearest points, nearest first. Of equally near ones, the earlier comes first. */
interface Nearest {
  rows: number[];
  distances: number[];
}

export async function findNearest(
  points: Points,
  queries: Points,
  count: number,
  distance: Distance,
  onQuery: (done: number) => Promise<void>,
): Promise<Nearest[]> {
  const measure = MEASURES[distance](points);
  const found: Nearest[] = [];
  for (let query = 0; query < queries.count; query++) {
    found.push(smallest(measure(queries, query), count));
    await onQuery(found.length);
  }
  return found;
}

function smallest(all: Float32Array, count: number): Nearest {
  const rows: number[] = [];
  let limit = Infinity;
  for (let row = 0; row < all.length; row++) {
    if (all[row] >= limit) continue;
    rows.splice(rows.findLastIndex((other) => all[other] <= all[row]) + 1, 0, row);
    if (rows.length > count) rows.pop();
    if (rows.length === count) limit = all[rows[count - 1]];
  }
  return { rows, distances: rows.map((row) => all[row]) };
}

/** The first `count` of the nearest, weighted equally or by the inverse of their distance. */
export function neighbourhoodOf(
  nearest: Nearest,
  label: number,
  count: number,
  isWeighted: boolean,
): Neighbourhood {
  const weights = nearest.distances
    .slice(0, count)
    .map((far) => (isWeighted ? 1 / (far + LEAST_DISTANCE) : 1));
  const total = sum(weights);
  return { label, rows: nearest.rows.slice(0, count), weights: weights.map((weight) => weight / total) };
}

/** Rousseeuw's silhouette: 1 where classes lie far apart, 0 where they mix. A class's only point scores 0. */
export async function silhouette(
  points: Points,
  labels: Float64Array,
  distance: Distance,
  checkpoint: () => Promise<void>,
): Promise<Score> {
  const measure = MEASURES[distance](points);
  const classes = [...new Set(labels)].map((label) => ({
    label,
    members: range(labels.length).filter((point) => labels[point] === label),
  }));
  const terms = new Float64Array(points.count);
  for (let point = 0; point < points.count; point++) {
    const distances = measure(points, point);
    let [own, other] = [NaN, Infinity];
    for (const { label, members } of classes) {
      const total = members.reduce((total, member) => total + distances[member], 0);
      if (label !== labels[point]) other = Math.min(other, total / members.length);
      else if (members.length > 1) own = total / (members.length - 1);
    }
    terms[point] = (other - own) / Math.max(own, other) || 0;
    await checkpoint();
  }
  return meanScore(terms);
}

function euclidean(points: Points): Measure {
  const squared = distancesTo(points);
  return (from, point) => {
    const distances = squared(from, point);
    for (let at = 0; at < distances.length; at++) distances[at] = Math.sqrt(distances[at]);
    return distances;
  };
}

function manhattan(points: Points): Measure {
  const totals = new Float64Array(points.count);
  const rounded = new Float32Array(points.count);
  return (from, point) => {
    totals.fill(0);
    points.axes.forEach(({ weight, values }, axis) => {
      const [own, scale] = [from.axes[axis].values[point], Math.sqrt(weight ?? 0)];
      for (let at = 0; at < totals.length; at++)
        totals[at] += weight === undefined ? Number(values[at] !== own) : scale * Math.abs(values[at] - own);
    });
    rounded.set(totals);
    return rounded;
  };
}

/** One less the cosine, which follows from the lengths of two points and the distance between them. */
function cosine(points: Points): Measure {
  const squared = distancesTo(points);
  const centres = points.axes.map(({ weight, values }) => (weight === undefined ? 0 : mean(values)));
  // Two categories are 1 apart, so each lies at the root of ½ along an axis of its own.
  const squaredLength = ({ axes }: Points, point: number): number =>
    sum(
      axes.map(({ weight, values }, axis) =>
        weight === undefined ? 0.5 : weight * (values[point] - centres[axis]) ** 2,
      ),
    );
  const lengths = range(points.count).map((point) => squaredLength(points, point));
  return (from, point) => {
    const [distances, own] = [squared(from, point), squaredLength(from, point)];
    for (let at = 0; at < distances.length; at++) {
      const scale = 2 * Math.sqrt(own * lengths[at]);
      distances[at] = scale > 0 ? Math.max(0, 1 - (own + lengths[at] - distances[at]) / scale) : 1;
    }
    return distances;
  };
}
