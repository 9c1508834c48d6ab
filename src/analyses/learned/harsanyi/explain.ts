import type { RowExplanation } from '../../../protocol/results/results';
import { toResult } from '../../explain/result';
import type { ExplainByLearning } from '../method';
import { harsanyiOf } from './stand-in';

export const explainByHarsanyiNet: ExplainByLearning = async (asked, rows, job) => {
  const harsanyi = await harsanyiOf(asked, job);
  const explanations: RowExplanation[] = [];
  for await (const { explanation } of harsanyi.read(rows, job)) explanations.push(explanation);
  return toResult(harsanyi.inquiry, {
    method: 'harsanyinet',
    rows: explanations,
    sent: asked.question.background.count + harsanyi.trained.details.modelRows,
    fewestBackgroundUsed: Infinity,
    standIns: [harsanyi.standIn],
    warnings: harsanyi.warnings,
  });
};
