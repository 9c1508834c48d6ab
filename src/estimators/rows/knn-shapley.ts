import { distancesTo, placeRows } from '../../learn/learners/distances';
import type { Examples, Lesson } from '../../learn/learners/learner';
import { labelVariance } from '../../math/metrics';
import { distanceSorter } from './distance-order';

/**
 * Exact Shapley values of the training rows (Jia et al.), summed over the `judged` rows. To one of those, a set is
 * worth the matches of its K nearest rows, divided by K. Rows that tie for the last places share them.
 */
export async function knnShapleySums(
  lesson: Lesson,
  judged: Examples,
  onRow?: () => void,
): Promise<Float64Array> {
  const { training, reference, categorical, neighbours, checkpoint } = lesson;
  const [points, asked] = placeRows([training.rows, judged.rows], reference.rows, categorical);
  const measure = distancesTo(points);
  const sort = distanceSorter(points.count);
  const matchesOf = matcher(lesson);
  const weights = new Float64Array(points.count).map((_, place) => 1 / Math.max(neighbours, place + 1));
  const sums = new Float64Array(points.count);
  for (let row = 0; row < asked.count; row++) {
    const distances = measure(asked, row);
    addValues(sums, sort(distances), distances, matchesOf(judged.labels[row]), weights);
    onRow?.();
    await checkpoint?.();
  }
  return sums;
}

/** How well each training label matches one: 1 or 0 for classes, and exp(-gap² / variance) for numbers. */
function matcher({ training: { labels }, reference, outputs }: Lesson): (label: number) => Float64Array {
  const matches = new Float64Array(labels.length);
  const variance = labelVariance(reference.labels).value || 1;
  return (label) => {
    if (outputs > 1) for (let row = 0; row < labels.length; row++) matches[row] = +(labels[row] === label);
    else
      for (let row = 0; row < labels.length; row++)
        matches[row] = Math.exp(-((labels[row] - label) ** 2) / variance);
    return matches;
  };
}

/**
 * Unrolled, the recursion gives the row at place i the value m(i) w(i) - Σ m(j) (w(j-1) - w(j)) over the places j
 * after it, where w(i) = 1 / max(K, i). Rows at one distance get its mean over all orders of them.
 */
function addValues(
  sums: Float64Array,
  order: Int32Array,
  distances: Float32Array,
  matches: Float64Array,
  weights: Float64Array,
): void {
  let displaced = 0;
  for (let last = order.length - 1; last >= 0;) {
    const row = order[last];
    let first = last;
    let match = matches[row];
    let weight = weights[last];
    while (first > 0 && distances[order[first - 1]] === distances[row]) {
      first--;
      match += matches[order[first]];
      weight += weights[first];
    }
    if (first === last) sums[row] += match * weight - displaced;
    else {
      const size = last - first + 1;
      weight /= size;
      for (let place = first; place <= last; place++) {
        const own = matches[order[place]];
        const others = (match - own) / (size - 1);
        sums[order[place]] += own * weight - others * (weight - weights[last]) - displaced;
      }
      match /= size;
    }
    if (first > 0) displaced += match * (weights[first - 1] - weights[last]);
    last = first - 1;
  }
}
