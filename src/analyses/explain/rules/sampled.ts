import type { CausalGraph } from '../../../causal/graph';
import { causalGame } from '../../../games/sampled/causal';
import { chainOf } from '../../../games/sampled/components';
import { conditionalGame } from '../../../games/sampled/conditional';
import type { SampledGame } from '../../../games/sampled/draws';
import { fitSampler, type FittedSampler } from '../../../games/samplers/fit';
import { fitWideSampler } from '../../../games/samplers/wide';
import type { Options } from '../../../protocol/options/options';
import { Latest } from '../../cache';
import { type Job, UNWATCHED } from '../../job';
import type { Question } from '../question';
import { domainOf, type Rules, unreadFeatures } from './rules';

/** Above this share of coalitions drawn from only a few rows, the user is told. */
const THIN_SHARE = 0.25;

/** The conditional game, or Heskes's causal one. */
export async function samplerRules(
  question: Question,
  game: 'conditional' | 'causal',
  graph: CausalGraph | undefined,
  options: Options,
  job: Job,
): Promise<Rules> {
  const causes = game === 'causal' ? graph : undefined;
  const chainNotes = causes ? chainOf(causes).notes : [];
  const sampler = await samplerFor(question, graph, options, job);
  const unread = await unreadFeatures(question);
  const makeGame = causes
    ? causalGame(sampler, causes, job.checkpoint)
    : conditionalGame(sampler, job.checkpoint);

  let latest: SampledGame | undefined;
  const thinSupport = (): string[] => {
    const support = latest?.support();
    if (!support || support.thinShare <= THIN_SHARE) return [];
    return [
      `For ${Math.round(100 * support.thinShare)}% of the coalitions, the ${sampler.name} sampler drew on fewer ` +
        'than ten background rows. Use a larger background or bandwidth, or another sampler.',
    ];
  };
  return {
    makeGame: async (play) => (latest = await makeGame(play)),
    details: () => ({
      unread,
      sampler: { name: sampler.name, comparison: sampler.comparison?.candidates, notes: sampler.notes },
    }),
    warnings: () => [...chainNotes, ...thinSupport()],
  };
}

const fitted = new Latest<Question, FittedSampler>();

export function samplerFor(
  question: Question,
  graph: CausalGraph | undefined,
  options: Options,
  job: Job,
): Promise<FittedSampler> {
  const {
    sampler: name = 'auto',
    bandwidth: sigma,
    weightShare: eta,
    components,
    mediatorSummary: learner,
  } = options;
  const mediators = graph && learner ? { graph, learner } : undefined;
  return fitted.get(question, [name, sigma, eta, components, mediators], async () => {
    // The sampler outlives this job, and must not wait on it afterwards.
    let watcher = job;
    const common = { seed: question.seed, checkpoint: () => watcher.checkpoint() };
    const sampler = await fitWideSampler(
      domainOf(question),
      (narrow, score) => fitSampler(name, narrow, { ...common, sigma, eta, score }),
      { ...common, components, mediators, score: question.scorer.score },
    );
    watcher = UNWATCHED;
    return sampler;
  });
}
