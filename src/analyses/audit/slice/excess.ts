import { meanScore, standardErrorOf } from '../../../math/metrics';
import { quantile, sortPresent } from '../../../math/quantiles';
import { mean, range } from '../../../math/vectors';
import type { Context } from '../context';
import { lossesOf, type Sheet } from '../sheet';
import { binsOf, groupsOf, meanAt } from '../statistics';

/** How many times the loss in a slice exceeds the loss elsewhere, after allowing for what is expected in each. */
export interface Excess {
  ratio: number;
  score: number;
}

/** A handful of wild rows is no slice. */
export function cappedLosses(sheet: Sheet, predictions?: Float64Array): Float64Array {
  const losses = lossesOf(sheet, predictions);
  const cap = quantile(sortPresent(losses), 0.99);
  return losses.map((loss) => Math.min(loss, cap));
}

/** The loss of rows with like predictions, outside the slice. */
export function expectedLosses(
  { width }: Context,
  { predictions }: Sheet,
  losses: Float64Array,
  slice: number[],
): Float64Array {
  const keys = losses.map((_, row) =>
    width === 1 ? predictions[row] : Math.max(...predictions.subarray(row * width, (row + 1) * width)),
  );
  const isInside = new Set(slice);
  const expected = new Float64Array(losses.length);
  const floor = 0.1 * mean(losses);
  let nearest = mean(losses);
  for (const places of groupsOf(binsOf(keys, 8))) {
    const outside = places.filter((place) => !isInside.has(place));
    if (outside.length >= 8) nearest = meanAt(losses, outside);
    for (const place of places) expected[place] = nearest + floor;
  }
  return expected;
}

export function excessOf(
  losses: Float64Array,
  expected: Float64Array,
  slice: number[],
  places: number[],
): Excess {
  const isInside = new Set(slice);
  const [inside, outside] = [true, false].map((side) => {
    const own = places.filter((place) => isInside.has(place) === side);
    const ratio = meanAt(losses, own) / meanAt(expected, own);
    const gaps = meanScore(Float64Array.from(own, (place) => losses[place] - ratio * expected[place]));
    return { ratio, count: own.length, error: standardErrorOf(gaps) / meanAt(expected, own) };
  });
  if (inside.count < 8 || outside.count < 8) return { ratio: 0, score: 0 };
  // Where the model beats the yardstick elsewhere, that does not make the slice worse.
  const usual = Math.max(outside.ratio, 0.8 * Math.min(1, mean(losses) / mean(expected)));
  const ratio = inside.ratio / usual;
  return { ratio, score: Math.log(ratio) / Math.hypot(inside.error / inside.ratio, outside.error / usual) };
}

export function contrastOf(sheet: Sheet, slice: number[]): number {
  const losses = cappedLosses(sheet);
  return excessOf(
    losses,
    losses.map(() => 1),
    slice,
    range(losses.length),
  ).ratio;
}
