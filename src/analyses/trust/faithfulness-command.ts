import { explainOptionsSchema } from '../../protocol/options/options';
import { faithfulnessOptionsSchema } from '../../protocol/options/rank';
import { type Analysis, SAMPLE } from '../analysis';
import { faithfulnessReport } from './faithfulness-report';
import { scoreRows } from './faithfulness-rows';

export const FAITHFULNESS: Analysis = {
  description: "Remove and insert features in an explanation's order, beside random orders.",
  options: explainOptionsSchema.omit({ outcome: true }).extend(faithfulnessOptionsSchema.shape),
  example: `${SAMPLE} --rows 0 --method banzhaf --greedy`,
  run: async (study, loader, job) => faithfulnessReport(await scoreRows(study, loader, job)),
};
