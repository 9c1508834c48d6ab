import * as z from 'zod';

export const gameSchema = z.enum(['marginal', 'conditional', 'causal', 'do', 'surrogate', 'path-dependent']);
export type GameName = z.infer<typeof gameSchema>;

/** What an absent feature means, and in which orders features enter. */
export const gameOptionsSchema = z.object({
  game: gameSchema.optional().meta({
    title: 'Game',
    description:
      'What an absent feature means. Default: causal with a graph, conditional with a sampler or asymmetric orders, else marginal.',
  }),
  asymmetric: z.boolean().optional().meta({
    title: 'Asymmetric',
    description: 'Average only over the orders in which causes come before their effects.',
  }),
  sampler: z
    .enum([
      'auto',
      'gaussian',
      'copula',
      'empirical',
      'empirical-aicc',
      'empirical-aicc-exact',
      'empirical-gaussian',
      'empirical-copula',
      'tree',
      'independent',
    ])
    .optional()
    .meta({
      title: 'Sampler',
      description:
        'How the conditional and causal games draw absent features. Default: auto, which chooses by held-out error.',
    }),
  bandwidth: z.number().gt(0).optional().meta({
    title: 'Bandwidth',
    value: 'SIGMA',
    description: "The empirical samplers' fixed bandwidth. Default: 0.1.",
  }),
  weightShare: z.number().gt(0).max(1).optional().meta({
    title: 'Weight share',
    value: 'SHARE',
    description:
      'The empirical samplers keep the nearest rows that hold this share of the weight. Default: 0.9.',
  }),
  components: z.int().min(1).optional().meta({
    title: 'Components',
    value: 'N',
    description:
      'A sampler models a group with more columns than this by this many principal components. Default: 10.',
  }),
  mediatorSummary: z.enum(['ridge', 'trees']).optional().meta({
    title: 'Mediator summary',
    description:
      "Adds this learner's predictions of a wide group's effects to its components. Default: none.",
  }),
  blend: z.boolean().optional().meta({
    title: 'Exact blending',
    default: true,
    description:
      'Whether to enumerate the smallest and largest coalitions in the method "importance". Default: yes.',
  }),
  mechanisms: z.enum(['auto', 'linear', 'boosted', 'network', 'flow', 'graph-flow']).optional().meta({
    title: 'Mechanisms',
    description:
      'How the do game models each node from its causes. Default: auto, which is linear or boosted, by held-out fit.',
  }),
  outcome: z.boolean().optional().meta({
    title: 'Explain the outcome',
    description:
      "In the do game, explain the target's observed value and not the model, with a share for noise.",
  }),
  coverage: z.number().gt(0).lt(1).optional().meta({
    title: 'Coverage',
    value: 'SHARE',
    description:
      'In the do game, take as the budget the cost of enough orders to meet this share of all coalitions.',
  }),
});

export const significanceOptionsSchema = z.object({
  event: z.string().optional().meta({
    title: 'Event',
    value: 'COLUMN',
    description:
      'Makes the target a survival time. This column is 1 where it ended in an event, 0 where censored.',
  }),
  cause: z.string().optional().meta({
    title: 'Cause',
    value: 'FEATURE',
    description: 'The feature whose attributions are compared across the levels of the mediator.',
  }),
  mediator: z.string().optional().meta({
    title: 'Mediator',
    value: 'FEATURE',
    description: 'A feature through which the cause may act.',
  }),
});

export const clusterOptionsSchema = z.object({
  height: z.number().min(0).max(1).optional().meta({
    title: 'Cut height',
    value: 'SHARE',
    description:
      "Group features up to this dissimilarity, 1 less the size of Kendall's tau. Default: chosen by a penalty.",
  }),
  clusterCost: z.number().min(0).optional().meta({
    title: 'Cluster cost',
    value: 'ALPHA',
    description: 'What one more cluster costs in that penalty. Less gives smaller groups. Default: 1.',
  }),
});

export const learnOptionsSchema = z.object({
  search: z.enum(['tabu', 'hill-climbing']).optional().meta({
    title: 'Search',
    description: 'How to search for the graph with the best BIC. Default: tabu.',
  }),
});
