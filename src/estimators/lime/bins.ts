import { copySlots, findVariables } from '../../games/samplers/variables';
import type { Random } from '../../math/random';
import { range } from '../../math/vectors';
import { repeatRow } from '../../models/rows';
import { type Site, unitsOf } from './axes';
import { checkScores, checkWidth, emptySamples, type Neighbourhood, type Samples } from './neighbourhood';
import { sameBin } from './row-distance';

/** How often a value that is in no reference row's bin is kept: as often as a quartile. */
const UNSEEN_CHANCE = 0.25;

/**
 * The tabular neighbourhood of the `lime` package. Each player takes the cells of a reference row of its
 * own, and its code says whether they lie in the row's bin. The kernel is exp(-differing / 2 width²).
 */
export function binNeighbourhood({ domain, row, score }: Site, width?: number): Neighbourhood {
  const { rows: reference, players } = domain;
  const axes = findVariables(domain)
    .map((variables, player) => {
      const same = sameBin(variables, row);
      return { unit: 'bin' as const, player, same, isUnseen: !same.includes(true) };
    })
    .filter(({ same }) => same.includes(false));
  const kernelWidth = width ?? 0.75 * Math.sqrt(Math.max(1, axes.length));
  checkWidth(kernelWidth, Infinity);
  const decay = 1 / (2 * kernelWidth ** 2);

  const draw = async (count: number, random: Random): Promise<Samples> => {
    const { codes, logWeights } = emptySamples(count, axes.length);
    const rows = repeatRow(row, count);
    for (const sample of range(count)) {
      for (let column = 0; column < axes.length; column++) {
        const { player, same, isUnseen } = axes[column];
        const other = isUnseen && random.next() < UNSEEN_CHANCE ? -1 : random.below(reference.count);
        if (other >= 0) copySlots(players[player].slots, reference, other, rows, sample);
        if (other < 0 || same[other]) codes.cells[sample * axes.length + column] = 1;
        else logWeights[sample] -= decay;
      }
    }
    return { codes, logWeights, scores: checkScores(await score(rows)) };
  };
  return { units: unitsOf(domain, axes), blocks: 'single', draw };
}
