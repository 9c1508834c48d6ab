import { distancesTo, type Pack, packCodes, placeRows, type Points } from '../../learn/learners/distances';
import type { Examples, Lesson } from '../../learn/learners/learner';
import type { Kernel } from '../../math/kernel';
import { labelVariance } from '../../math/metrics';
import { runTasks } from '../../math/pool';
import { addScaled, range } from '../../math/vectors';
import { distanceSorter } from './distance-order';

const ROWS_PER_TASK = 32;
/** A guess at how many pairs of a training row and a judged one a thread takes in a millisecond. */
const PAIRS_PER_MS = 30_000;

/** The training rows, and some of the rows that judge them. */
interface Task {
  points: Points;
  packs: Pack[];
  labels: Float64Array;
  /** Of the labels. Undefined for classes. */
  variance?: number;
  /** For each place, from the nearest on. */
  weights: Float64Array;
  asked: Points;
  firstAsked: number;
  askedLabels: Float64Array;
}

/**
 * Exact Shapley values of the training rows (Jia et al.), summed over the `judged` rows. To one of those, a set is
 * worth the matches of its K nearest rows, divided by K. Rows that tie for the last places share them.
 */
export async function knnShapleySums(
  lesson: Lesson,
  judged: Examples,
  onRows?: (count: number) => void,
): Promise<Float64Array> {
  const { training, reference, categorical, neighbours, outputs } = lesson;
  const checkpoint = lesson.checkpoint ?? ((): Promise<void> => Promise.resolve());
  await checkpoint();
  const [points, asked] = placeRows([training.rows, judged.rows], reference.rows, categorical);
  await checkpoint();
  const common = {
    points,
    packs: packCodes(points),
    labels: training.labels,
    variance: outputs > 1 ? undefined : labelVariance(reference.labels).value || 1,
    weights: new Float64Array(points.count).map((_, place) => 1 / Math.max(neighbours, place + 1)),
    asked,
  };
  const tasks = range(Math.ceil(asked.count / ROWS_PER_TASK)).map((task) => {
    const firstAsked = task * ROWS_PER_TASK;
    return {
      ...common,
      firstAsked,
      askedLabels: judged.labels.slice(firstAsked, firstAsked + ROWS_PER_TASK),
    };
  });
  const sums = new Float64Array(points.count);
  const take = (own: Float64Array, task: number): void => {
    addScaled(sums, own, 1);
    onRows?.(tasks[task].askedLabels.length);
  };
  const milliseconds = (points.count * asked.count) / PAIRS_PER_MS;
  await checkpoint();
  await runTasks({ kernel: KNN_SHAPLEY, tasks, milliseconds, take }, checkpoint);
  return sums;
}

export const KNN_SHAPLEY: Kernel<Task, Float64Array> = {
  name: 'knn-shapley',
  *run(task) {
    const { points, packs, weights, asked, firstAsked, askedLabels } = task;
    const measure = distancesTo(points, packs);
    const sort = distanceSorter(points.count);
    const [sums, matches] = [new Float64Array(points.count), new Float64Array(points.count)];
    // Rows with one label come together, so that they share their matches.
    let matched = NaN;
    for (const at of range(askedLabels.length).sort((a, b) => askedLabels[a] - askedLabels[b])) {
      if (askedLabels[at] !== matched) writeMatches(task, (matched = askedLabels[at]), matches);
      const distances = measure(asked, firstAsked + at);
      addValues(sums, sort(distances), distances, matches, weights);
      yield;
    }
    return sums;
  },
};

/** How well each training label matches one: 1 or 0 for classes, and exp(-gap² / variance) for numbers. */
function writeMatches({ labels, variance }: Task, label: number, matches: Float64Array): void {
  for (let row = 0; row < labels.length; row++)
    matches[row] =
      variance === undefined ? +(labels[row] === label) : Math.exp(-((labels[row] - label) ** 2) / variance);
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
