import { greedyOrder } from '../../estimators/faithfulness-greedy';
import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options';
import type { RowExplanation } from '../../protocol/results';
import type { FaithfulnessResult, FaithfulnessRow } from '../../protocol/stability';
import { countOf } from '../../protocol/words';
import { explain } from '../explain/explain';
import { type Inquiry, openInquiry } from '../explain/inquiry';
import { summariseInquiry } from '../explain/result';
import { playRow } from '../explain/row-game';
import type { Job } from '../job';
import type { Loader } from '../loader';
import { scoreAttributions } from './faithfulness';

/** What scoring has cost so far. */
interface Tally {
  modelRows: number;
  fewestBackgroundUsed: number;
}

/** Explains each row by the study's method, and scores the order that this puts the features in. */
export async function scoreRows(study: Study, loader: Loader, job: Job): Promise<FaithfulnessResult> {
  if (study.options.outcome) {
    throw new InputError(
      'Faithfulness is about the model, so it cannot be scored for the outcome. Turn that option off.',
    );
  }
  const half = { ...job, progress: (done: number, total: number) => job.progress(done, 2 * total) };
  const { inquiry, result } = await explain(study, loader, half);
  const { scale, background } = inquiry.question;
  // IROF is a share of the probability, whichever scale was explained.
  const onOutput =
    scale === 'logit'
      ? await openInquiry({ ...study, options: { ...study.options, scale: 'output' } }, loader, job)
      : undefined;

  const tally = {
    modelRows: result.modelRows + (onOutput ? background.count : 0),
    fewestBackgroundUsed: Infinity,
  };
  const rows: FaithfulnessRow[] = [];
  for (const explanation of result.rows) {
    rows.push(await scoreRow(inquiry, onOutput, explanation, tally, job));
    job.progress(result.rows.length + rows.length, 2 * result.rows.length);
  }
  const warnings = [...result.warnings];
  if (tally.fewestBackgroundUsed < background.count) {
    warnings.push(
      `The curves rest on as few as ${tally.fewestBackgroundUsed} of the ${countOf(background.count, 'background row')}. Raise the budget to use them all.`,
    );
  }
  return {
    analysis: 'faithfulness',
    ...summariseInquiry(inquiry),
    warnings,
    method: result.method,
    modelRows: tally.modelRows,
    rows,
  };
}

async function scoreRow(
  inquiry: Inquiry,
  onOutput: Inquiry | undefined,
  { row, values }: RowExplanation,
  tally: Tally,
  job: Job,
): Promise<FaithfulnessRow> {
  const count = <Spent extends { modelRows: number; backgroundUsed?: number }>(spent: Spent): Spent => {
    tally.modelRows += spent.modelRows;
    tally.fewestBackgroundUsed = Math.min(tally.fewestBackgroundUsed, spent.backgroundUsed ?? Infinity);
    return spent;
  };
  const compared = [values];
  if (inquiry.options.greedy) {
    await playRow(inquiry, row, job, async ({ game, control, sent }) => {
      const greedy = await greedyOrder(game, control);
      compared.push([...greedy.values]);
      count({ modelRows: sent(), backgroundUsed: game.drawn ? undefined : greedy.partsUsed });
    });
  }

  const { attributions, random, randomOrders } = count(await scoreAttributions(inquiry, row, compared, job));
  if (onOutput) {
    const shares = count(await scoreAttributions(onOutput, row, compared, job));
    attributions.forEach((scores, at) => (scores.irof = shares.attributions[at].irof));
    random.irof = shares.random.irof;
  }
  const { players } = inquiry.question.setup;
  const [own, greedy] = attributions.map((scores) => ({
    ...scores,
    order: scores.order.map((player) => players[player].name),
  }));
  return { row, ...own, random, randomOrders, greedy };
}
