import * as z from 'zod';
import { learnerSchema } from './row-value';

export const clientMethodSchema = z.enum(['auto', 'exact', 'owen', 'owen-walks', 'permutation']);
export type ClientMethod = z.infer<typeof clientMethodSchema>;

export const CLIENT_DEFAULTS = {
  coalitions: 256,
  modelCoalitions: 1024,
  walks: 4,
  levels: 2,
  truncation: 0.01,
  rounds: 20,
  perRound: 10,
  runs: 5,
  learningRate: 0.1,
  exploration: 0.1,
  bonus: 0.1,
  floor: 0,
};
const usual = CLIENT_DEFAULTS;
const count = z.int().min(1);
const share = z.number().min(0).max(1);

export const clientOptionsSchema = z.object({
  client: z.string().optional().meta({
    title: 'Client column',
    value: 'COLUMN',
    description: 'The column that names the site, vendor or device behind each training row.',
  }),
  clientMethod: clientMethodSchema.optional().meta({
    title: 'Client method',
    flag: 'method',
    description:
      "How to value a round's clients. owen-walks is the paper's biased form. Default: auto, which is exact if the coalitions suffice, and else owen.",
  }),
  clientLearner: learnerSchema.optional().meta({
    title: 'Client learner',
    flag: 'learner',
    description:
      'What each client fits to its own rows, for one round of averaged predictions. Default: a linear model, trained over many rounds.',
  }),
  clientCoalitions: count.optional().meta({
    title: 'Coalitions in a round',
    flag: 'coalitions',
    value: 'N',
    description: `The most coalitions of clients to score in a round. Default: ${usual.coalitions}, or ${usual.modelCoalitions} for client models, or more if the method needs it; ${usual.walks} for each client with owen-walks.`,
  }),
  owenLevels: count
    .max(100)
    .optional()
    .meta({
      title: 'Owen levels',
      flag: 'levels',
      value: 'Q',
      description: `For clients: how many chances of inclusion Owen sampling visits in turn. Default: ${usual.levels}.`,
    }),
  walkTruncation: share.optional().meta({
    title: 'Walk truncation',
    flag: 'truncation',
    value: 'SHARE',
    description: `For owen-walks: a walk ends when less than this share of the gain is left; 0 ends none early. Default: ${usual.truncation}.`,
  }),
  averaging: z.enum(['weights', 'predictions']).optional().meta({
    title: 'Averaging',
    description:
      'What a coalition of client models averages. Default: weights if they and the model differ in nothing else, or else predictions.',
  }),
  clientRounds: count
    .max(10_000)
    .optional()
    .meta({
      title: 'Rounds',
      flag: 'rounds',
      value: 'N',
      description: `How many rounds of federated training to simulate. Default: ${usual.rounds}, or enough for three turns each.`,
    }),
  clientsPerRound: count.optional().meta({
    title: 'Clients in a round',
    value: 'K',
    description: `How many clients train in each round. Default: all, up to ${usual.perRound}.`,
  }),
  clientRuns: count
    .min(2)
    .max(1000)
    .optional()
    .meta({
      title: 'Runs',
      flag: 'runs',
      value: 'N',
      description: `How often to repeat the simulation, for its intervals. Default: ${usual.runs}.`,
    }),
  clientRate: z
    .number()
    .positive()
    .max(10)
    .optional()
    .meta({
      title: 'Client learning rate',
      flag: 'learning-rate',
      value: 'RATE',
      description: `The step of each client's gradient descent. Default: ${usual.learningRate}.`,
    }),
  exploration: share.optional().meta({
    title: 'Exploration',
    value: 'SHARE',
    description: `The chance that a round's clients are drawn uniformly and not by value. Default: ${usual.exploration}.`,
  }),
  selectionBonus: z
    .number()
    .min(0)
    .optional()
    .meta({
      title: 'Selection bonus',
      value: 'C',
      description: `How much selection favours clients that have seldom trained. Default: ${usual.bonus}.`,
    }),
  selectionFloor: z
    .number()
    .optional()
    .meta({
      title: 'Selection floor',
      value: 'SHARE',
      description: `A client whose share of its last round's gain was below this is seldom selected. Default: ${usual.floor}.`,
    }),
});
