import * as z from 'zod';

export const HARSANYI_DEFAULTS = { blocks: 2, units: 150, channels: 16 };

/** What `explain` takes too. */
export const harsanyiOptionsSchema = z.object({
  players: z.array(z.string()).min(1).optional().meta({
    title: 'Chosen features',
    value: 'A,B,C',
    description:
      "For HarsanyiNet and the spectrum: the features that play, while the others keep the row's values. Default: all.",
  }),
  blocks: z
    .int()
    .min(1)
    .max(10)
    .optional()
    .meta({
      title: 'Blocks',
      value: 'N',
      description: `How many blocks a HarsanyiNet has. Default: ${HARSANYI_DEFAULTS.blocks}.`,
    }),
  units: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .meta({
      title: 'Units',
      value: 'N',
      description: `The units in each block of a HarsanyiNet, or the channels for an image. Default: ${HARSANYI_DEFAULTS.units}, more for a wide table, and ${HARSANYI_DEFAULTS.channels} channels.`,
    }),
  children: z.enum(['previous', 'earlier']).optional().meta({
    title: 'Children',
    description:
      'Where a unit of a HarsanyiNet for a table finds its children: in the previous block, or among the features and all earlier blocks. Default: previous.',
  }),
  gate: z.enum(['product', 'root', 'hard']).optional().meta({
    title: 'Gate',
    description:
      "A HarsanyiNet's AND: the product of the children's soft presences, their geometric mean, or a strict test. Default: product, and root for an image.",
  }),
});

export type HarsanyiOptions = z.infer<typeof harsanyiOptionsSchema>;
