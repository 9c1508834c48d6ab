import { conditionalEmbedding } from '../../../estimators/gp/conditional';
import type { Embedding } from '../../../estimators/gp/embedding';
import { MOST_REMAINDER_ROWS, marginalEmbedding } from '../../../estimators/gp/marginal';
import { type Plan, planCoalitions } from '../../../estimators/gp/plan';
import { clusterPoints } from '../../../learn/gp/clusters';
import { Kernel, medianKernel } from '../../../learn/gp/kernel';
import { pointsOf } from '../../../learn/gp/space';
import { Random } from '../../../math/random';
import { InputError } from '../../../protocol/errors';
import { choiceOf } from '../../../protocol/options/game-choices';
import { GP_DEFAULTS } from '../../../protocol/options/gp';
import { countOf } from '../../../protocol/words';
import type { Inquiry } from '../../explain/inquiry';
import type { Job } from '../../job';
import type { Fitted } from './fit';
import { Keeper } from './keep';

export interface ProcessGame {
  embedding: Embedding;
  /** How the worths were found, in a sentence. It is empty if they are exact. */
  description: string;
}

const MOST_ANCHORS = 200;
const RIDGE_PER_ANCHOR = 1e-4;

/** A conditional game holds up to 200 MB of factors. */
const games = new Keeper<ProcessGame>(2);

export function checkGame({ game, order }: Inquiry): void {
  if (!order && (game === 'marginal' || game === 'conditional')) return;
  throw new InputError(
    `A Gaussian process gives marginal or conditional values, and the game is ${choiceOf({ game, asymmetric: !!order }).title}. ` +
      'Choose one of those two, or the method "auto".',
  );
}

export function embedGame(
  inquiry: Inquiry,
  fitted: Fitted,
  isPinned: boolean,
  job: Job,
): Promise<ProcessGame> {
  const { game, question, options } = inquiry;
  const { coalitions = GP_DEFAULTS.coalitions } = options;
  const { space, learner } = fitted;
  const key = [game, question.backgroundPicks, coalitions, game === 'marginal' || isPinned];
  return games.get(fitted, key, job, async ({ checkpoint }) => {
    const random = new Random(question.seed, 3);
    const plan = planCoalitions(space.players.length, coalitions, random);
    const background = random.shuffle(pointsOf(space, question.background));
    if (game === 'marginal') {
      const description =
        background.length > MOST_REMAINDER_ROWS
          ? `The doubt between its fitted points is averaged over ${MOST_REMAINDER_ROWS} of the background rows.`
          : '';
      return { embedding: marginalEmbedding(learner.basis, background, plan), description };
    }

    // The process may ignore a feature that still tells much about the others, so conditioning must not.
    const even = medianKernel(space, fitted.points).weights;
    const kernel = new Kernel(
      space,
      learner.basis.kernel.weights.map((weight, axis) => Math.max(weight, even[axis])),
    );
    const anchors = await clusterPoints(kernel, background, MOST_ANCHORS, random, checkpoint);
    const ridge = RIDGE_PER_ANCHOR * anchors.length;
    const kind = anchors.length < background.length ? 'cluster centre' : 'row';
    return {
      embedding: conditionalEmbedding(learner.basis, { kernel, anchors, ridge, isPinned }, plan),
      description:
        `Absent features are averaged by ${isPinned ? '' : 'unpinned '}conditional mean embeddings over ` +
        `${countOf(anchors.length, kind)} of the background, whose own error the intervals do not cover.`,
    };
  });
}

export function describePlan({ coalitions, isComplete }: Plan): string {
  const count = countOf(coalitions.length, 'coalition');
  return isComplete ? `All ${count} were used.` : `${count} were sampled.`;
}
