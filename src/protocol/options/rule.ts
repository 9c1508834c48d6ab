import * as z from 'zod';

export const distanceSchema = z.enum(['euclidean', 'manhattan', 'cosine']);
export type Distance = z.infer<typeof distanceSchema>;

export const ruleOptionsSchema = z.object({
  votes: z.array(z.string()).min(1).optional().meta({
    title: 'Vote columns',
    value: 'A,B,C',
    description:
      'One column for each labelling rule; "lf*" names all that start with "lf". A vote is a class, and -1 or an empty cell abstains.',
  }),
  distance: distanceSchema.optional().meta({
    title: 'Distance',
    description: 'For rules: how the nearness of rows is measured. Default: euclidean.',
  }),
  weighted: z.boolean().optional().meta({
    title: 'Weight by distance',
    description: 'For rules: weight each neighbour by the inverse of its distance.',
  }),
  tune: z.boolean().optional().meta({
    title: 'Tune the neighbours',
    description:
      'For rules: choose on the validation rows whichever of neighbours, distance and weighting is not given, and show how much the values depend on them.',
  }),
  validationRow: z.int().min(0).optional().meta({
    title: 'Validation row',
    value: 'N',
    description: 'For rules: the validation row to trace back to its rules. Default: the wrong predictions.',
  }),
  perRow: z.boolean().optional().meta({
    title: 'Scores of all rows',
    description:
      "For rules: give each training row's scores and repaired labels, in JSON and as the CSV table.",
  }),
});
