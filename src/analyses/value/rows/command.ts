import * as z from 'zod';
import { dynamicOptionsSchema, isUpdatable } from '../../../protocol/options/dynamic';
import { InputError } from '../../../protocol/errors';
import { interactionOptionsSchema } from '../../../protocol/options/interaction';
import { type Options, questionOptionsSchema, type Study } from '../../../protocol/options/options';
import { alphaOptionsSchema } from '../../../protocol/options/rank';
import { rowValueOptionsSchema, VALUE_DEFAULTS } from '../../../protocol/options/row-value';
import { sourcesWith } from '../../../protocol/study/sources';
import { valuedFiles } from '../../../protocol/study/valued-files';
import type { Analysis } from '../../analysis';
import { idleWarnings } from '../../idle-warnings';
import { redescribed } from '../../redescribed';
import { checkCopy, copyWarnings, writeCleanedCopy } from './cleaned-copy';
import { rowValuesReport } from './report';
import { valueRows } from './value-rows';

const { seed, tolerance } = questionOptionsSchema.shape;
const { boundError } = interactionOptionsSchema.shape;

export const VALUE_ROWS: Analysis = {
  description: 'Measure what each training row is worth, and find those that hurt.',
  sources: sourcesWith('model', 'train', 'validation', 'test')
    .omit({ background: true, graph: true, groups: true, oneHot: true })
    .extend({
      // Only a flag can name these, so that running someone's study file never writes anything.
      cleaned: z.string().min(1).optional().meta({
        title: 'Cleaned copy',
        value: 'FILE',
        description: 'Write a copy of the training table without the rows that the cut removes.',
      }),
      state: z.string().min(1).optional().meta({
        title: 'Saved values',
        value: 'FILE',
        description:
          'Keep the values in this file, and update them from it after the training rows are edited.',
      }),
    }),
  options: rowValueOptionsSchema.extend({
    ...dynamicOptionsSchema.shape,
    tolerance: redescribed(
      tolerance,
      `Sampling stops when the standard errors are this share of the values. Default: ${VALUE_DEFAULTS.tolerance}.`,
    ),
    alpha: alphaOptionsSchema.shape.alpha,
    boundError: redescribed(
      boundError,
      "For an update: say how many orders Hoeffding's bound needs for this error. Default: the typical interval.",
    ),
    seed,
  }),
  example: '--data loans-train.csv --validation loans.csv --target outcome',
  async run({ cleaned: file, state, ...study }: Study & { cleaned?: string; state?: string }, loader, job) {
    if (file !== undefined) await checkCopy(study, file);
    const { training } = valuedFiles(study);
    const table = await loader.table(training, study);
    const result = await valueRows(study, loader, job, state);
    result.warnings.push(...idleFlags(study.options));
    if (file !== undefined) {
      if ((await loader.table(training, study)) !== table)
        throw new InputError(
          `${table.name} changed while it was valued, so a copy could lack the wrong rows. Run this again.`,
        );
      result.warnings.push(...copyWarnings(table));
      await writeCleanedCopy({ study, rows: result.removal.rows, file }, loader, job);
      result.facts['Cleaned copy'] = `${file}, without the rows that the cut removes.`;
    }
    return rowValuesReport(result, table);
  },
};

function idleFlags(options: Options): string[] {
  const { valueMethod: method = VALUE_DEFAULTS.method } = options;
  return idleWarnings(`The method ${method}`, {
    ...(!isUpdatable(method) && {
      permutations: options.permutations,
      tolerance: options.tolerance,
      'update-permutations': options.updatePermutations,
      'bound-error': options.boundError,
    }),
    ...(method !== 'thresholding' && {
      threshold: options.harmThreshold,
      margin: options.harmMargin,
      'block-rows': options.blockRows,
      'least-rows': options.leastRows,
      'warm-fits': options.warmFits,
      'bandit-rounds': options.banditRounds,
      'bandit-seconds': options.banditSeconds,
      'least-change': options.leastChange,
    }),
  });
}
