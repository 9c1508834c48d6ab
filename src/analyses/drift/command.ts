import type { DriftCauses } from '../../protocol/results/drift';
import { driftOptionsSchema } from '../../protocol/options/drift';
import { importanceOptionsSchema } from '../../protocol/options/importance';
import { type Options, questionOptionsSchema } from '../../protocol/options/options';
import { sourcesWith, studySourcesSchema } from '../../protocol/study/sources';
import { alphaOptionsSchema } from '../../protocol/options/rank';
import type { Analysis } from '../analysis';
import { drift } from './drift';
import { driftReport } from './report';

export const DRIFT: Analysis = {
  description: 'Find which mechanisms caused a change between the data and new data.',
  sources: sourcesWith('new').omit({ background: true }).extend({ model: studySourcesSchema.shape.model }),
  options: driftOptionsSchema.extend({
    ...questionOptionsSchema.pick({ class: true, scale: true, seed: true }).shape,
    metric: importanceOptionsSchema.shape.metric,
    ...alphaOptionsSchema.shape,
  }),
  example: '--model model.onnx --data loans-train.csv --new loans.csv --target outcome --graph loans.dag',
  async run(study, loader, job) {
    const result = await drift(study, loader, job);
    return driftReport({ ...result, warnings: [...result.warnings, ...idleFlags(study.options, result)] });
  },
};

function idleFlags(options: Options, { statistic, attribution, outcome }: DriftCauses): string[] {
  const uses: [string, unknown, boolean, string][] = [
    ['--quantile', options.driftQuantile, statistic === 'quantile', '--statistic quantile'],
    ['--threshold', options.driftThreshold, statistic === 'cdf', '--statistic cdf'],
    ['--orders', options.driftOrders, attribution === 'shapley', '--attribution shapley'],
    ['--metric', options.metric, outcome === 'loss', '--outcome loss'],
    ['--scale', options.scale, outcome === 'prediction', '--outcome prediction'],
  ];
  return uses
    .filter(([, value, isUsed]) => value !== undefined && !isUsed)
    .map(([flag, , , needed]) => `${flag} has no effect without ${needed}.`);
}
