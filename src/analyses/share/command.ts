import path from 'node:path';
import { auditOptionsSchema } from '../../protocol/options/audit';
import { driftOptionsSchema } from '../../protocol/options/drift';
import { inquiryOptionsSchema } from '../../protocol/options/options';
import { studySourcesSchema } from '../../protocol/study/sources';
import { type Analysis, SAMPLE } from '../analysis';
import { plainLines } from '../output/report';
import { selectOneRow } from '../setup/selection';
import { reportPage } from './page';
import { gatherReport } from './sections';

export const REPORT: Analysis = {
  description: 'Write the audit, importances and attributions as one HTML file.',
  sources: studySourcesSchema,
  options: inquiryOptionsSchema.omit({ outcome: true }).extend({
    ...auditOptionsSchema.omit({ failOn: true }).shape,
    ...driftOptionsSchema.shape,
  }),
  ownFormat: '.html',
  defaultOut: ({ data }) => `${path.parse(data.replace(/\.gz$/i, '')).name}-report.html`,
  example: `${SAMPLE} --train loans-train.csv --out report.html`,
  async run(study, loader, job) {
    const row = selectOneRow(study.options.rows, await loader.table(study.data, study));
    const result = await gatherReport({ study, row }, loader, job);
    const { summary = '', findings = [] } = result.sections.audit ?? {};
    // The page shows these in their sections, which a terminal does not.
    const ofModel = result.sections.row?.summary.warnings ?? [];
    return {
      result: { ...result, warnings: [...result.warnings, ...ofModel] },
      html: () => reportPage(result),
      text: () => plainLines([summary]),
      table: () => ({
        header: ['severity', 'kind', 'message'],
        rows: findings.map(({ severity, kind, message }) => [severity, kind, message]),
      }),
    };
  },
};
