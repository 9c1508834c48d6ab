import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import type { FaithfulnessResult, FaithfulnessRow } from '../../protocol/results/stability';
import { countOf } from '../../protocol/words';
import { explain } from '../explain/explain';
import { summariseInquiry } from '../explain/result';
import type { Job } from '../job';
import type { Loader } from '../setup/loader';
import { onOutputScale, scoreExplanation } from './faithfulness';

/** Explains each row by the study's method, and scores the order that this puts the features in. */
export async function scoreRows(study: Study, loader: Loader, job: Job): Promise<FaithfulnessResult> {
  if (study.options.outcome) {
    throw new InputError(
      'Faithfulness is about the model, so it cannot be scored for the outcome. Turn that option off.',
    );
  }
  const half = { ...job, progress: (done: number, total: number) => job.progress(done, 2 * total) };
  const { inquiry, result } = await explain(study, loader, half);
  const { background, setup } = inquiry.question;
  const onOutput = await onOutputScale(inquiry, study, loader, job);

  let modelRows = result.modelRows + (onOutput ? background.count : 0);
  let fewestBackgroundUsed = Infinity;
  const rows: FaithfulnessRow[] = [];
  for (const explanation of result.rows) {
    const scored = await scoreExplanation(inquiry, onOutput, explanation, job);
    modelRows += scored.modelRows;
    fewestBackgroundUsed = Math.min(fewestBackgroundUsed, scored.backgroundUsed ?? Infinity);
    const [own, greedy] = scored.attributions.map((scores) => ({
      ...scores,
      order: scores.order.map((player) => setup.players[player].name),
    }));
    rows.push({ row: scored.row, ...own, random: scored.random, randomOrders: scored.randomOrders, greedy });
    job.progress(result.rows.length + rows.length, 2 * result.rows.length);
  }
  const warnings = [...result.warnings];
  if (fewestBackgroundUsed < background.count) {
    warnings.push(
      `The curves rest on as few as ${fewestBackgroundUsed} of the ${countOf(background.count, 'background row')}. Raise the budget to use them all.`,
    );
  }
  return {
    analysis: 'faithfulness',
    ...summariseInquiry(inquiry),
    warnings,
    method: result.method,
    modelRows,
    rows,
  };
}
