import { auditOptionsSchema } from '../../protocol/options/audit';
import { questionOptionsSchema } from '../../protocol/options/options';
import { sourcesWith } from '../../protocol/study/sources';
import { type Analysis, SAMPLE } from '../analysis';
import { audit } from './audit';
import { auditReport } from './report';
import { sarifOf } from './sarif';

export const AUDIT: Analysis = {
  description: 'Find what is wrong with a model: leaks, shifts, weak slices, wrong labels and more.',
  sources: sourcesWith('train').omit({ background: true, graph: true }),
  options: auditOptionsSchema.extend(questionOptionsSchema.pick({ seed: true, class: true }).shape),
  ownFormat: '.sarif',
  example: `${SAMPLE} --train loans-train.csv --target outcome --fail-on error`,
  async run(study, loader, job) {
    const result = await audit(study, loader, job);
    const log = await sarifOf(result, study, loader);
    return { ...auditReport(result, study.options.failOn), sarif: () => log };
  },
};
