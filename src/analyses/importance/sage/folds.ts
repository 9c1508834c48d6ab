import type { CausalGraph } from '../../../causal/graph';
import type { FittedSampler } from '../../../games/samplers/fit';
import { makeFolds } from '../../../math/folds';
import { Random } from '../../../math/random';
import type { Options } from '../../../protocol/options/options';
import { countOf } from '../../../protocol/words';
import { type Question, withPartOfBackground } from '../../explain/question';
import { samplerFor } from '../../explain/rules/sampled';
import type { Job } from '../../job';

export interface Folds {
  samplers: FittedSampler[];
  /** For a row of the data, a sampler that has not seen it. */
  samplerOf: (row: number) => FittedSampler;
  warnings: string[];
}

/** A fit to fewer rows than this is often further off than the sampling. */
const FEW_ROWS = 200;

/** Samplers are kept with their question, so the halves must last as long as the whole. */
const halved = new WeakMap<Question, Question[]>();

/**
 * A sampler that has seen a row tends to draw that row's own values, which makes any few features look as good
 * as all. So where the background comes from the data, one sampler is fitted to each half of it.
 */
export async function fitFolds(
  question: Question,
  graph: CausalGraph | undefined,
  options: Options,
  job: Job,
): Promise<Folds> {
  const { background, data } = question.setup;
  const isApart = background !== undefined && background.table !== data.table;
  const folds = isApart ? [question] : halvesOf(question);
  const samplers: FittedSampler[] = [];
  for (const fold of folds) {
    const sampler = samplers.at(0)?.name ?? options.sampler;
    samplers.push(await samplerFor(fold, graph, { ...options, sampler }, job));
  }
  const [first, second] = folds.map(({ backgroundPicks }) => new Set(backgroundPicks));
  const fitted = folds[0].background.count;
  return {
    samplers,
    samplerOf: (row) => samplers[isApart || second.has(row) ? 0 : first.has(row) ? 1 : row % 2],
    warnings:
      fitted < FEW_ROWS
        ? [
            `How the features depend on each other was learned from only ${countOf(fitted, 'row')}, and the intervals do not cover that. Use a larger background.`,
          ]
        : [],
  };
}

function halvesOf(question: Question): Question[] {
  const { background, seed } = question;
  const halves =
    halved.get(question) ??
    makeFolds(background.count, 2, new Random(seed, 6)).map(({ heldOut }) =>
      withPartOfBackground(question, heldOut),
    );
  halved.set(question, halves);
  return halves;
}
