import * as z from 'zod';
import { acquireCommandOptionsSchema } from './acquire';
import { fastshapCommandOptionsSchema, fastshapOptionsSchema } from './fastshap';
import { GP_METHODS, gpCommandOptionsSchema, gpOptionsSchema } from './gp';
import { harsanyiOptionsSchema } from './harsanyi';
import { inclusionOptionsSchema, KL_METHODS } from './kl';

/** The methods of `explain` that fit something first. */
export const LEARNED_METHODS = ['fastshap', ...KL_METHODS, 'harsanyinet', ...GP_METHODS] as const;
export type LearnedMethod = (typeof LEARNED_METHODS)[number];

export function isLearnedMethod(method: string | undefined): method is LearnedMethod {
  return LEARNED_METHODS.some((learned) => learned === method);
}

/** What every trained explainer takes. */
export const trainingOptionsSchema = z.object({
  trainOn: z.enum(['model', 'labels']).optional().meta({
    title: 'Train on',
    description: "Whether a stand-in learns the model's predictions or the target. Default: model.",
  }),
  epochs: z.int().min(1).optional().meta({
    title: 'Epochs',
    value: 'N',
    description:
      'The most passes over the rows that a network trains for. It stops earlier when its held-out loss does. Default: by the size of the table.',
  }),
});

export const learnedOptionsSchema = trainingOptionsSchema.extend({
  ...fastshapOptionsSchema.shape,
  ...harsanyiOptionsSchema.shape,
  ...gpOptionsSchema.shape,
});

export const learnedCommandOptionsSchema = learnedOptionsSchema.extend({
  ...fastshapCommandOptionsSchema.shape,
  ...inclusionOptionsSchema.shape,
  ...gpCommandOptionsSchema.shape,
  ...acquireCommandOptionsSchema.shape,
});

/** The explainers that `train NAME --out FILE.onnx` exports. */
export const exportedSchema = z.enum(['surrogate', 'fastshap', 'fastshap-kl', 'harsanyinet', 'gp']);
export type Exported = z.infer<typeof exportedSchema>;
