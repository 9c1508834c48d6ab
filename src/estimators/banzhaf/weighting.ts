import type { Random } from '../../math/random';
import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';

/**
 * How likely each coalition is. A player's value is what it adds, on average, to such a coalition of the others.
 * Either each player is kept with a probability of its own, or all with one drawn from Beta(beta, alpha).
 */
export type Weighting = { kept: ArrayLike<number> } | { alpha: number; beta: number };

/** Weighted Banzhaf. One half gives the Banzhaf value. */
export function evenWeighting(playerCount: number, probability = 0.5): { kept: Float64Array } {
  return { kept: new Float64Array(playerCount).fill(probability) };
}

export function checkWeighting(weighting: Weighting, playerCount: number): void {
  if (!('kept' in weighting)) {
    const { alpha, beta } = weighting;
    if (alpha > 0 && beta > 0 && Number.isFinite(alpha + beta)) return;
    throw new InputError(`Beta Shapley needs two positive numbers, not ${alpha} and ${beta}. Try 16 and 1.`);
  }
  const kept = Array.from(weighting.kept);
  if (kept.length !== playerCount) {
    throw new InputError(
      `There are ${playerCount} features but ${kept.length} probabilities. Give one for each.`,
    );
  }
  const odd = kept.find((probability) => !(probability > 0 && probability < 1));
  if (odd === undefined) return;
  throw new InputError(`A feature cannot be kept with probability ${odd}. Choose one above 0 and below 1.`);
}

/** True if a coalition of `players` is as likely as its complement. Sampling both makes pair effects exact. */
export function isSymmetric(weighting: Weighting, players: number[]): boolean {
  return 'kept' in weighting
    ? players.every((player) => weighting.kept[player] === 0.5)
    : weighting.alpha === weighting.beta;
}

/** One flag for each of `players`. */
export function drawCoalition(weighting: Weighting, players: number[], random: Random): Uint8Array {
  const flags = new Uint8Array(players.length);
  for (let seat = 0, size = 0; seat < players.length; seat++) {
    // Pólya's urn gives the same coalitions as a probability drawn from the Beta distribution.
    const probability =
      'kept' in weighting
        ? weighting.kept[players[seat]]
        : (weighting.beta + size) / (weighting.alpha + weighting.beta + seat);
    size += flags[seat] = Number(random.next() < probability);
  }
  return flags;
}

/** Beta Shapley's probability of one coalition among `others` players, for each of its sizes. */
export function betaShares(alpha: number, beta: number, others: number): number[] {
  return range(others + 1).map((size) =>
    range(others).reduce(
      (share, seat) => (share * (seat < size ? beta + seat : alpha + seat - size)) / (alpha + beta + seat),
      1,
    ),
  );
}
