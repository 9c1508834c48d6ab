import { faithfulness } from '../../estimators/faithfulness';
import { RANK_DEFAULTS } from '../../protocol/rank-options';
import type { RowFaithfulness } from '../../protocol/stability';
import type { Inquiry } from '../explain/inquiry';
import { playRow } from '../explain/row-game';
import type { Job } from '../job';

/** Deletion and insertion curves, AOPC and IROF of some attributions of one row, in the inquiry's game. */
export function scoreAttributions(
  inquiry: Inquiry,
  row: number,
  attributions: number[][],
  job: Job,
): Promise<RowFaithfulness> {
  const { randomOrders = RANK_DEFAULTS.randomOrders } = inquiry.options;
  return playRow(inquiry, row, job, async ({ game, control, sent }) => {
    const found = await faithfulness(game, attributions, control, { randomOrders });
    // A score is no share of anything, whatever its sign.
    if (inquiry.question.scale === 'logit')
      for (const scores of [...found.attributions, found.random]) delete scores.irof;
    return {
      row,
      attributions: found.attributions,
      random: found.random,
      randomOrders: found.randomOrders,
      backgroundUsed: game.drawn ? undefined : found.partsUsed,
      modelRows: sent(),
    };
  });
}
