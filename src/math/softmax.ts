/** Turns the scores from `start` up to `end` into probabilities, in place. Returns log Σ exp(score). */
export function softmax(scores: Float64Array, start = 0, end = scores.length): number {
  let largest = -Infinity;
  for (let at = start; at < end; at++) if (scores[at] > largest) largest = scores[at];
  let total = 0;
  for (let at = start; at < end; at++) total += scores[at] = Math.exp(scores[at] - largest);
  for (let at = start; at < end; at++) scores[at] /= total;
  return largest + Math.log(total);
}
