import * as z from 'zod';
import { dynamicOptionsSchema } from '../../../protocol/dynamic-options';
import { questionOptionsSchema, sourcesWith, type Study } from '../../../protocol/options';
import { rowValueOptionsSchema, VALUE_DEFAULTS } from '../../../protocol/row-value-options';
import { valuedFiles } from '../../../protocol/valued-files';
import type { Analysis } from '../../analysis';
import { checkCopy, writeCleanedCopy } from './cleaned-copy';
import { rowValuesReport } from './report';
import { valueRows } from './value-rows';

const { seed, tolerance } = questionOptionsSchema.shape;

export const VALUE_ROWS: Analysis = {
  description: 'Measure what each training row is worth, and find those that hurt.',
  sources: sourcesWith('model', 'train', 'validation', 'test')
    .omit({ background: true, graph: true, groups: true, oneHot: true })
    .extend({
      // Only a flag can name it, so that running someone's study file never writes anything.
      cleaned: z.string().min(1).optional().meta({
        title: 'Cleaned copy',
        value: 'FILE',
        description: 'Write a copy of the training table without the rows that the cut removes.',
      }),
    }),
  options: rowValueOptionsSchema.extend({
    ...dynamicOptionsSchema.shape,
    tolerance: tolerance.meta({
      ...tolerance.meta(),
      description: `Sampling stops when the standard errors are this share of the values. Default: ${VALUE_DEFAULTS.tolerance}.`,
    }),
    seed,
  }),
  example: '--data loans-train.csv --validation loans.csv --target outcome',
  async run({ cleaned: file, ...study }: Study & { cleaned?: string }, loader, job) {
    if (file !== undefined) await checkCopy(study, file);
    const result = await valueRows(study, loader, job);
    if (file !== undefined) {
      await writeCleanedCopy({ study, rows: result.removal.rows, file }, loader, job);
      result.facts['Cleaned copy'] = `${file}, without the rows that the cut removes.`;
    }
    return rowValuesReport(result, await loader.table(valuedFiles(study).training));
  },
};
