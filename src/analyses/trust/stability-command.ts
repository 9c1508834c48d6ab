import { explainOptionsSchema } from '../../protocol/options/options';
import { alphaOptionsSchema, certifyOptionsSchema } from '../../protocol/options/rank';
import { type Analysis, SAMPLE } from '../analysis';
import { openInquiry } from '../explain/inquiry';
import { selectRows } from '../setup/selection';
import { certifyRows } from './stability';
import { stabilityReport } from './stability-report';

export const STABILITY: Analysis = {
  description: "Certify how many of the leading features' ranks are more than sampling noise.",
  options: explainOptionsSchema.extend({ ...alphaOptionsSchema.shape, ...certifyOptionsSchema.shape }),
  example: `${SAMPLE} --rows 0 --top 3 --method sampled --budget 30000`,
  async run(study, loader, job) {
    const rows = selectRows(study.options.rows, await loader.table(study.data, study));
    return stabilityReport(await certifyRows(await openInquiry(study, loader, job), rows, job));
  },
};
