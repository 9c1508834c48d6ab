import * as z from 'zod';
import type { ValueMethod } from './row-value';

export const updateSchema = z.enum([
  'auto',
  'fresh',
  'pivot-s',
  'pivot-d',
  'delta',
  'yn-nn',
  'knn',
  'knn-plus',
]);
export type UpdateChoice = z.infer<typeof updateSchema>;
export type UpdateName = Exclude<UpdateChoice, 'auto'>;

export const UPDATE_TITLES: Record<UpdateChoice, string> = {
  auto: 'Automatic',
  fresh: 'Fresh run',
  'pivot-s': 'Pivot-s',
  'pivot-d': 'Pivot-d',
  delta: 'Delta',
  'yn-nn': 'YN-NN',
  knn: 'KNN',
  'knn-plus': 'KNN+',
};

/** The other methods are exact and quick, or give no Shapley values. */
export const isUpdatable = (method?: ValueMethod): boolean =>
  method === 'permutation' || method === 'truncated';

/** For updating saved values of rows, and for thresholding them. */
export const dynamicOptionsSchema = z.object({
  update: updateSchema.optional().meta({
    title: 'Update',
    description:
      'How saved Monte Carlo values follow an edit of the training rows. Default: auto, the cheapest way that keeps their error.',
  }),
  updatePermutations: z.int().min(2).optional().meta({
    title: 'Permutations of an update',
    value: 'N',
    description:
      'How many new orders an update walks. Default: as many as the fresh run for pivot-d, and a twentieth, at least 4, for delta and knn-plus.',
  }),
  harmThreshold: z.number().optional().meta({
    title: 'Harm threshold',
    flag: 'threshold',
    value: 'VALUE',
    description:
      'For thresholding: a row is harmful if its value is at most this. Default: minus the margin.',
  }),
  harmMargin: z.number().gt(0).optional().meta({
    title: 'Harm margin',
    flag: 'margin',
    value: 'SIZE',
    description:
      'For thresholding: a row this close to the threshold may fall either way. Default: a tenth of the spread of the first samples.',
  }),
  blockRows: z.int().min(1).optional().meta({
    title: 'Block rows',
    value: 'K',
    description:
      'For thresholding: how many rows are sampled together. Default: a tenth of the rows or 50 if that is more, and at most a third.',
  }),
  leastRows: z.int().min(0).optional().meta({
    title: 'Least rows',
    value: 'N',
    description:
      'For thresholding: the smallest set that a block joins. Default: 100, and at most a fifth of the rows.',
  }),
  warmFits: z.boolean().optional().meta({
    title: 'Warm fits',
    description: 'For thresholding with logistic or boosting: start each fit from the fit to all rows.',
  }),
  banditRounds: z.int().min(0).optional().meta({
    title: 'Bandit rounds',
    value: 'N',
    description:
      'For thresholding: sample this many blocks after the first pass, all chosen by the bandit. Default: a limit on refits, half of it spent on undecided rows.',
  }),
  banditSeconds: z.number().gt(0).optional().meta({
    title: 'Bandit seconds',
    value: 'S',
    description:
      'For thresholding: begin no further round after this time. The result then depends on the machine.',
  }),
  leastChange: z.number().gt(0).optional().meta({
    title: 'Least change',
    value: 'SIZE',
    description: 'For thresholding: stop once five rounds in a row move no value by this much.',
  }),
});
