import { faithfulness } from '../../estimators/faithfulness/faithfulness';
import { greedyOrder } from '../../estimators/faithfulness/greedy';
import { sum } from '../../math/vectors';
import type { Study } from '../../protocol/options/options';
import { RANK_DEFAULTS } from '../../protocol/options/rank';
import type { RowExplanation } from '../../protocol/results/results';
import type { RowFaithfulness } from '../../protocol/results/stability';
import { type Inquiry, openInquiry } from '../explain/inquiry';
import { playRow } from '../explain/row-game';
import type { Job } from '../job';
import type { Loader } from '../setup/loader';

/** IROF is a share of the probability, whichever scale was explained. Undefined if that is the inquiry's own. */
export async function onOutputScale(
  inquiry: Inquiry,
  study: Study,
  loader: Loader,
  job: Job,
): Promise<Inquiry | undefined> {
  // The path-dependent game has only the scale of the trees.
  if (inquiry.question.scale !== 'logit' || inquiry.game === 'path-dependent') return undefined;
  return openInquiry({ ...study, options: { ...study.options, scale: 'output' } }, loader, job);
}

/** The scores of an explanation's order, followed by those of the greedy one if it is asked for. */
export async function scoreExplanation(
  inquiry: Inquiry,
  onOutput: Inquiry | undefined,
  { row, values }: RowExplanation,
  job: Job,
): Promise<RowFaithfulness> {
  const compared = [values];
  const costs: Pick<RowFaithfulness, 'modelRows' | 'backgroundUsed'>[] = [];
  if (inquiry.options.greedy) {
    await playRow(inquiry, row, job, async ({ game, control, sent }) => {
      const greedy = await greedyOrder(game, control);
      compared.push([...greedy.values]);
      costs.push({ modelRows: sent(), backgroundUsed: game.drawn ? undefined : greedy.partsUsed });
    });
  }
  const scored = await scoreAttributions(inquiry, row, compared, job);
  costs.push(scored);
  if (onOutput) {
    const shares = await scoreAttributions(onOutput, row, compared, job);
    scored.attributions.forEach((scores, at) => (scores.irof = shares.attributions[at].irof));
    scored.random.irof = shares.random.irof;
    costs.push(shares);
  }
  const used = costs.flatMap(({ backgroundUsed }) => backgroundUsed ?? []);
  return {
    ...scored,
    modelRows: sum(costs.map(({ modelRows }) => modelRows)),
    backgroundUsed: used.length > 0 ? Math.min(...used) : undefined,
  };
}

/** Deletion and insertion curves, AOPC and IROF of some attributions of one row, in the inquiry's game. */
function scoreAttributions(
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
