import { largestMagnitude, range } from '../../math/vectors';
import { countOf } from '../../protocol/words';
import type { Solution } from './least-squares';
import { blockSize, type Neighbourhood, ownCodes, type Samples, variedPlayers } from './neighbourhood';

export interface Diagnosis {
  /** (Σw)² / Σw²: how many samples of equal weight these are worth. */
  effectiveSamples: number;
  /** The samples' mean distance from the row, in codes and without their weights. */
  meanDistance: number;
  /** The samples cannot support the values. Such values may repeat from seed to seed and still mean nothing. */
  collapsed: boolean;
  /** Says why, and what to do. Also set if the neighbourhood is only thin. */
  warning?: string;
}

/** With fewer changes of a feature than these, its value is rough, or else worthless. */
const CHANGES = { thin: 30, collapsed: 5 };

/** Kish's effective count. */
class Tally {
  private total = 0;
  private squares = 0;

  add(weight: number): void {
    this.total += weight;
    this.squares += weight * weight;
  }

  get count(): number {
    return this.squares > 0 ? this.total ** 2 / this.squares : 0;
  }
}

export function diagnose(
  layout: Pick<Neighbourhood, 'units' | 'blocks'> & { exact?: boolean },
  samples: Samples,
  weights: Float64Array,
  { inverse, penalties }: Solution,
): Diagnosis {
  const all = new Tally();
  for (const weight of weights) all.add(weight);
  const measures = {
    effectiveSamples: all.count,
    meanDistance: meanDistance(samples, ownCodes(layout.units)),
  };
  const { width } = samples.codes;
  if (layout.exact || width === 0) return { ...measures, collapsed: false };
  const collapse = (cause: string): Diagnosis => ({
    ...measures,
    collapsed: true,
    warning: `The neighbourhood has collapsed: ${cause}`,
  });
  const features = (count: number): string => `${count} of ${countOf(width, 'feature')}`;

  if (all.count < Math.min(weights.length / 2, Math.max(CHANGES.thin, 2 * width))) {
    return collapse(
      `the weights leave ${countOf(weights.length, 'sample')} worth about ${Math.round(all.count)}. ` +
        `Use GLIME, which needs no weights, or a ${layout.blocks === 'mirrored' ? 'smaller' : 'larger'} width.`,
    );
  }
  const changes = effectiveChanges(layout, samples, weights);
  const fewerThan = (limit: number): number => changes.filter((count) => count < limit - 1e-6).length;
  const rarely = (limit: number): string =>
    `${features(fewerThan(limit))} varied in fewer than ${limit} samples. Widen the neighbourhood or raise the budget.`;
  if (fewerThan(CHANGES.collapsed) > 0) return collapse(rarely(CHANGES.collapsed));

  const { scores } = samples;
  if (largestMagnitude(scores.map((score) => score - scores[0])) <= 1e-13 * Math.abs(scores[0]))
    return collapse(
      'every sample has the same prediction, so nothing can be ranked. Widen the neighbourhood.',
    );
  const unsettled = penalties.filter(
    (penalty, column) => penalty * inverse[column * (penalties.length + 1)] > 0.4,
  );
  if (unsettled.length > 0) {
    return collapse(
      `the penalty, not the samples, decides the values of ${features(unsettled.length)}. ` +
        'Lower it, widen the neighbourhood, or group features that move together.',
    );
  }
  const hasSlopes = layout.blocks === 'mirrored' && layout.units.includes('slope');
  if (hasSlopes && scores.every((score, sample) => score === scores[sample ^ 1]))
    return collapse(
      'no number has a slope this close to the row, as is usual with trees. Use a larger width.',
    );
  if (fewerThan(CHANGES.thin) === 0) return { ...measures, collapsed: false };
  return { ...measures, collapsed: false, warning: `The neighbourhood is thin: ${rarely(CHANGES.thin)}` };
}

/** For each column, the effective count of blocks that leave the row's code. A flag must also keep it as often. */
function effectiveChanges(
  layout: Pick<Neighbourhood, 'units' | 'blocks'>,
  { codes: { count, width, cells } }: Samples,
  weights: Float64Array,
): number[] {
  const own = ownCodes(layout.units);
  const last = blockSize(layout) - 1;
  const tallies = range(2 * width).map(() => new Tally());
  for (let sample = 0; sample < count; sample += last + 1) {
    for (let column = 0; column < width; column++) {
      const kept =
        cells[sample * width + column] === own[column] &&
        cells[(sample + last) * width + column] === own[column];
      tallies[2 * column + Number(kept)].add(weights[sample]);
    }
  }
  return variedPlayers(layout.units).map((player, column) =>
    Math.min(
      tallies[2 * column].count,
      layout.units[player] === 'slope' ? Infinity : tallies[2 * column + 1].count,
    ),
  );
}

function meanDistance({ codes: { count, width, cells } }: Samples, own: Float64Array): number {
  let total = 0;
  for (let sample = 0; sample < count; sample++) {
    let squares = 0;
    for (let column = 0; column < width; column++)
      squares += (cells[sample * width + column] - own[column]) ** 2;
    total += Math.sqrt(squares);
  }
  return total / count;
}
