import { findVariables } from '../../games/samplers/variables';
import { indexOfLargest, range } from '../../math/vectors';
import { pickRows } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import { countOf } from '../../protocol/words';
import { BudgetTooSmall, type Control } from '../estimate';
import { BATCH_SIZE } from '../plans';
import { axesOf, type Site, spreadOf, unitsOf } from './axes';
import { checkScores, emptySamples, type Unit } from './neighbourhood';
import { sameBin, squaredDistances } from './row-distance';
import { checkFitOptions, type FitOptions, fitSurrogate, type LocalEstimate } from './surrogate';

/**
 * DLIME (Zafar and Khan): regresses on the reference rows in the cluster of the row's nearest neighbour.
 * `clusters` comes from `clusterRows`. Nothing is drawn, so the errors are those of having these rows only.
 */
export async function dlime(
  site: Site,
  clusters: number[],
  { budget, checkpoint }: Pick<Control, 'budget' | 'checkpoint'>,
  options: FitOptions = {},
): Promise<LocalEstimate> {
  checkFitOptions(options);
  const { domain, row, score } = site;
  const variables = findVariables(domain);
  const nearest = indexOfLargest(squaredDistances(variables.flat(), row).map((square) => -square));
  const members = range(domain.rows.count).filter((other) => clusters[other] === clusters[nearest]);
  if (members.length > budget) throw new BudgetTooSmall(members.length);

  const columns = axesOf(site).map((axis): { player: number; unit: Unit; codes: number[] } => {
    const { player } = axis;
    if (axis.unit === 'contrast') {
      const same = sameBin(variables[player], row);
      const unit = variables[player].length > 1 ? 'bin' : 'contrast';
      return { player, unit, codes: members.map((member) => Number(same[member])) };
    }
    const [variable] = variables[player];
    const { centre } = spreadOf(variable);
    const filled = members
      .map((member) => variable.values[member])
      .map((value) => (Number.isNaN(value) ? centre : value));
    return { player, unit: 'slope', codes: filled.map((value) => (value - axis.own) / axis.scale) };
  });
  if (members.length < columns.length + 2) {
    throw new InputError(
      `The row's cluster has ${countOf(members.length, 'reference row')}, too few to fit ${countOf(columns.length, 'feature')}. ` +
        'Use a larger background or fewer clusters.',
    );
  }

  const samples = emptySamples(members.length, columns.length);
  columns.forEach(({ codes }, column) =>
    codes.forEach((code, sample) => (samples.codes.cells[sample * columns.length + column] = code)),
  );
  for (let start = 0; start < members.length; start += BATCH_SIZE) {
    const rows = pickRows(domain.rows, members.slice(start, start + BATCH_SIZE));
    samples.scores.set(checkScores(await score(rows)), start);
    await checkpoint();
  }
  return fitSurrogate({ units: unitsOf(domain, columns), blocks: 'single' }, samples, options, checkpoint);
}
