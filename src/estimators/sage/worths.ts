import { drawPredictions, type LossGame, type Part, type Walk } from '../../games/loss/loss';
import type { Judge } from '../../games/loss/judges';
import type { Random } from '../../math/random';

export interface JudgedWalk extends Walk {
  judge: Judge;
}

/** No doubling is less likely than this, which bounds the weight of one that happens. */
const LEAST_CHANCE = 0.1;

interface Progress {
  walk: JudgedWalk;
  /** The pairs' predictions so far, and what they alone make of each coalition. */
  draws: Float64Array;
  latest: Assessment;
  /** The chance of having come this far. */
  reached: number;
  worths: Float64Array;
}

interface Assessment {
  worths: Float64Array;
  doubt: number;
}

/**
 * The worth of each walk's coalitions. A metric of a mean of few draws is biased, and many draws for every row
 * are wasteful. So the draws are doubled only by chance, again and again, and what each doubling changes is
 * added, divided by that chance (Rhee and Glynn's randomised multilevel estimator). On average the result is
 * that of the most draws, at little more than the cost of the fewest.
 */
export async function worthsOf(
  game: LossGame,
  walks: JudgedWalk[],
  random: Random,
  checkpoint: () => Promise<void>,
): Promise<Float64Array[]> {
  const { firstPairs, mostPairs } = game.judging;
  const first = await drawPredictions(game, walks, [0, firstPairs], checkpoint);
  const all = walks.map((walk, at): Progress => {
    const latest = assess(walk, first[at], firstPairs);
    return { walk, draws: first[at], latest, reached: 1, worths: latest.worths.slice() };
  });

  let going = all;
  for (let pairs = firstPairs; pairs < mostPairs; pairs *= 2) {
    going = going.filter((progress) => {
      const chance = Math.min(1, Math.max(LEAST_CHANCE, progress.latest.doubt / progress.reached));
      progress.reached *= chance;
      return random.next() < chance;
    });
    if (going.length === 0) break;
    const further = going.map(({ walk }) => walk);
    const more = await drawPredictions(game, further, [pairs, pairs], checkpoint);
    going.forEach((progress, at) => double(progress, more[at], pairs));
  }
  return all.map(({ worths }) => worths);
}

/** Against the mean of both halves, the change has no term of first order, and so is small. */
function double(progress: Progress, more: Float64Array, pairs: number): void {
  const { walk, latest, reached, worths } = progress;
  const draws = new Float64Array(2 * more.length);
  draws.set(progress.draws);
  draws.set(more, more.length);
  const [other, both] = [assess(walk, more, pairs), assess(walk, draws, 2 * pairs)];
  for (let at = 0; at < worths.length; at++)
    worths[at] += (both.worths[at] - (latest.worths[at] + other.worths[at]) / 2) / reached;
  Object.assign(progress, { draws, latest: both });
}

function assess({ judge, sizes }: JudgedWalk, draws: Float64Array, pairs: number): Assessment {
  const length = draws.length / pairs;
  const [means, variances] = [new Float64Array(length), new Float64Array(length)];
  for (let at = 0; at < length; at++) {
    // Measured from the first draw, equal draws give just that value and no variance.
    let total = 0;
    let squares = 0;
    for (let pair = 1; pair < pairs; pair++) {
      const gap = draws[pair * length + at] - draws[at];
      total += gap;
      squares += gap * gap;
    }
    means[at] = draws[at] + total / pairs;
    variances[at] = (squares - (total * total) / pairs) / (pairs * (pairs - 1));
  }
  const worths = new Float64Array(sizes.length);
  let doubt = 0;
  for (let coalition = 0; coalition < sizes.length; coalition++) {
    const start = (coalition * length) / sizes.length;
    worths[coalition] = judge.worth(means, variances, start);
    doubt = Math.max(doubt, judge.doubt(means, start, pairs));
  }
  return { worths, doubt };
}

/** What all players are worth in one part, which takes no draws. */
export function exactTotal({ predictions, baseline }: LossGame, { rows }: Part, judge: Judge): number {
  const width = baseline.length;
  const none = new Float64Array(rows.length * width);
  const full = none.map((_, at) => predictions[rows[Math.floor(at / width)] * width + (at % width)]);
  const empty = none.map((_, at) => baseline[at % width]);
  return judge.worth(full, none, 0) - judge.worth(empty, none, 0);
}
