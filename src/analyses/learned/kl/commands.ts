import { INTERVAL_WIDTH } from '../../../protocol/wording/describe';
import { fastshapOptionsSchema } from '../../../protocol/options/fastshap';
import type { FastShapKlResult, InclusionResult } from '../../../protocol/results/kl';
import { inclusionOptionsSchema } from '../../../protocol/options/kl';
import { inclusionMethod, inclusionPlots, leakageSentence, rankingTable } from '../../../protocol/wording/kl';
import { trainingOptionsSchema } from '../../../protocol/options/learned';
import { explainOptionsSchema, questionOptionsSchema } from '../../../protocol/options/options';
import { sourcesSchema } from '../../../protocol/study/sources';
import { type Analysis, SAMPLE } from '../../analysis';
import { openInquiry } from '../../explain/inquiry';
import { summariseInquiry } from '../../explain/result';
import { alignColumns, plainLines, type Report, standInLines } from '../../output/report';
import { trainingReport } from '../training-report';
import { fastShapKl } from './explain';
import { testInclusion } from './inclusion';

export const KL_COMMANDS: Record<string, Analysis> = {
  inclusion: {
    description: 'Test whether explanations leak the label or overstate the prediction.',
    options: explainOptionsSchema.omit({ rows: true, outcome: true }).extend(inclusionOptionsSchema.shape),
    example: `${SAMPLE} --target outcome`,
    run: async (study, loader, job) => inclusionReport(await testInclusion(study, loader, job)),
  },
  'train fastshap-kl': {
    description: 'Train a network that gives SHAP-KL values at once, and audit it against the true ones.',
    sources: sourcesSchema.omit({ graph: true }),
    options: questionOptionsSchema
      .pick({ seed: true, backgroundSize: true })
      .extend({ ...trainingOptionsSchema.shape, ...fastshapOptionsSchema.shape }),
    ownFormat: '.onnx',
    example: `${SAMPLE} --target outcome --out fastshap-kl.onnx`,
    async run(study, loader, job) {
      const asked = {
        method: 'fastshap-kl',
        game: 'surrogate',
        asymmetric: false,
        outcome: undefined,
      } as const;
      const inquiry = await openInquiry({ ...study, options: { ...study.options, ...asked } }, loader, job);
      const { standIn, warnings, trainings, details, file } = (await fastShapKl(inquiry, job)).explainer;
      const summary = summariseInquiry(inquiry);
      const result: FastShapKlResult = {
        analysis: 'train fastshap-kl',
        ...summary,
        warnings: [...summary.warnings, ...warnings],
        standIns: [...(summary.standIns ?? []), standIn],
        training: trainings[0],
        audit: details.audit,
      };
      return trainingReport(result, file, []);
    },
  },
};

function inclusionReport(result: InclusionResult): Report {
  const { header, rows } = rankingTable(result);
  const [, area, confidence] = inclusionPlots(result);
  return {
    result,
    table: () => ({
      header: [
        'ranking',
        'features known',
        'log-probability of the label',
        '95% reach',
        'change in the predicted class',
      ],
      rows: result.rankings.flatMap(({ title, curve, confidence }) =>
        curve.map(({ value, standardError }, size) => [
          title,
          size,
          value,
          INTERVAL_WIDTH * standardError,
          confidence[size],
        ]),
      ),
    }),
    text: () =>
      plainLines([
        leakageSentence(result),
        area.finding,
        confidence.finding,
        '',
        ...alignColumns([header, ...rows], 'l'),
        '',
        inclusionMethod(result),
        ...standInLines(result.standIns),
      ]),
  };
}
