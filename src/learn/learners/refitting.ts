import { range } from '../../math/vectors';
import {
  blindGuess,
  constantPredictions,
  type Examples,
  type Fit,
  type Learner,
  type Lesson,
} from './learner';

/** Fits some rows whose labels differ, and predicts the queries. `last` is what the fit before left behind. */
export type Refit<Memory> = (
  rows: number[],
  last: Memory | undefined,
) => Promise<{ predictions: Float64Array; memory?: Memory }>;

/** A learner that must see all its rows again for each prediction. It gets them sorted by their content. */
export function refittingLearner<Memory>(lesson: Lesson, refit: Refit<Memory>, first?: Memory): Learner {
  const { labels } = lesson.training;
  const ranks = ranksByContent(lesson.training);
  const fitFrom = (rows: number[], memory: Memory | undefined): Fit => ({
    add: (row) => void rows.push(row),
    async predict() {
      if (rows.length === 0) return blindGuess(lesson);
      if (rows.every((row) => labels[row] === labels[rows[0]]))
        return unanimous(lesson, labels[rows[0]], rows.length);
      const fitted = await refit(rows.sort((a, b) => ranks[a] - ranks[b]).slice(), memory);
      memory = fitted.memory;
      return fitted.predictions;
    },
    copy: () => fitFrom([...rows], memory),
  });
  return { isIncremental: false, fit: (rows) => fitFrom(Array.from(rows), first) };
}

/** For classes, Laplace's rule of succession. */
function unanimous(lesson: Lesson, label: number, count: number): Float64Array {
  const { outputs } = lesson;
  const shares = range(outputs).map((output) => (1 + (output === label ? count : 0)) / (count + outputs));
  return constantPredictions(lesson, outputs > 1 ? shares : [label]);
}

function ranksByContent({ rows: { count, width, cells }, labels }: Examples): Int32Array {
  const order = range(count).sort((a, b) => {
    for (let column = 0; column < width; column++) {
      const [own, other] = [cells[a * width + column], cells[b * width + column]];
      const gap = own - other || Number(Number.isNaN(own)) - Number(Number.isNaN(other));
      if (gap !== 0) return gap;
    }
    return labels[a] - labels[b];
  });
  const ranks = new Int32Array(count);
  order.forEach((row, rank) => (ranks[row] = rank));
  return ranks;
}
