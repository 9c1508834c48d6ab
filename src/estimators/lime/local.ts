import { growthNeeded } from '../drawn-mean';
import { BudgetTooSmall, type Control } from '../estimate';
import {
  blockSize,
  gather,
  mostBlocks,
  type Neighbourhood,
  type Samples,
  variedPlayers,
} from './neighbourhood';
import { checkFitOptions, type FitOptions, fitSurrogate, type LocalEstimate } from './surrogate';

export interface LocalControl extends Omit<Control, 'report'> {
  report?: (estimate: LocalEstimate) => void;
}

const FIRST_BLOCKS = { inAll: 1024, perPlayer: 16 };

/** A coefficient for each player, the intercept, and one more block to measure their errors. */
export function checkBudget(neighbourhood: Neighbourhood, budget: number): void {
  const needed = (variedPlayers(neighbourhood.units).length + 2) * blockSize(neighbourhood);
  if (!(budget >= needed)) throw new BudgetTooSmall(needed);
}

/** GLIME in general: fits a surrogate to more and more samples, until the tolerance or the budget is reached. */
export async function explainLocally(
  neighbourhood: Neighbourhood,
  control: LocalControl,
  options: FitOptions = {},
): Promise<LocalEstimate> {
  checkFitOptions(options);
  checkBudget(neighbourhood, control.budget);
  const most = mostBlocks(neighbourhood, control.budget);
  let blocks = Math.max(FIRST_BLOCKS.inAll, FIRST_BLOCKS.perPlayer * neighbourhood.units.length);
  let samples: Samples | undefined;
  for (;;) {
    blocks = Math.min(most, blocks);
    samples = await gather(neighbourhood, blocks, control, samples);
    const estimate = await fitSurrogate(neighbourhood, samples, options, control.checkpoint);
    // Small errors from a thin neighbourhood are no reason to stop.
    const growth = estimate.warning ? 1 : growthNeeded(estimate, control.tolerance);
    if (growth === 0 || blocks === most) return estimate;
    control.report?.(estimate);
    // Every round fits all samples again, so rounds are few: the one that would not fill the next takes the rest.
    blocks = Math.ceil(blocks * (1 + growth) ** 2);
    if (1.5 * blocks > most) blocks = most;
  }
}
