import { covarianceOf } from '../../../estimators/gp/embedding';
import { fitShapleyPrior, type Known, PRIOR_FOLDS } from '../../../estimators/gp/prior';
import { pointsOf } from '../../../learn/gp/space';
import { Random } from '../../../math/random';
import { mean, sum } from '../../../math/vectors';
import { numberFormat } from '../../../protocol/wording/describe';
import { explainOptionsSchema } from '../../../protocol/options/options';
import { percent } from '../../../protocol/words';
import type { Inquiry } from '../../explain/inquiry';
import type { Job } from '../../job';
import type { Believer } from './believer';
import { type Earlier, explainSome, parseAttributions, readAttributions } from './earlier';
import type { Fitted } from './fit';
import { describePlan, embedGame } from './game';
import { Keeper } from './keep';

const priors = new Keeper<Believer>(2);

/** Predicts attributions from earlier ones. The process lends only its kernel and its inducing points. */
export async function priorBeliever(inquiry: Inquiry, fitted: Fitted, job: Job): Promise<Believer> {
  const { attributions: file, question, game, options } = inquiry;
  const text = file === undefined ? '' : await readAttributions(file);
  const choices = explainOptionsSchema.parse({ ...options, rows: undefined });
  const key = [file, text, game, question.backgroundPicks, choices];
  return priors.get(fitted, key, job, async (own) => {
    const earlier =
      file === undefined ? await explainSome(inquiry, own) : parseAttributions(file, text, inquiry);
    return fit(inquiry, fitted, earlier, own);
  });
}

async function fit(inquiry: Inquiry, fitted: Fitted, earlier: Earlier, job: Job): Promise<Believer> {
  const { space } = fitted;
  const { embedding } = await embedGame(inquiry, fitted, false, job);
  const known: Known[] = [];
  for (const [at, point] of pointsOf(space, earlier.rows).entries()) {
    const { loadings } = await embedding.embed(point, job.checkpoint);
    known.push({ loadings, values: space.players.map((player) => earlier.explanations[at].values[player]) });
    job.progress(at + 1, earlier.rows.count);
  }
  const prior = await fitShapleyPrior(known, new Random(inquiry.question.seed, 5), job.checkpoint);

  const error = Math.sqrt(mean(prior.heldOutErrors));
  const size = Math.sqrt(mean(known.flatMap(({ values }) => values.map((value) => value ** 2))));
  const relativeError = error / (size || 1);
  const baseline = mean(earlier.explanations.map((explanation) => explanation.baseline));
  const description =
    `Learned from ${earlier.origin}. In ${PRIOR_FOLDS}-fold cross-validation its root mean squared error was ` +
    `${numberFormat(error)(error)}, ${percent(relativeError)} of their size, and the intervals include that. ` +
    `The prediction is the baseline plus these values.${embedding.usesPlan ? ` ${describePlan(embedding.plan)}` : ''}`;
  return {
    fitted,
    standIns: [
      {
        name: 'Shapley prior',
        description,
        fit: { rootMeanSquaredError: error, relativeError, rows: known.length },
      },
      { ...fitted.standIn, description: `It lends the prior its kernel. ${fitted.standIn.description}` },
    ],
    baseline,
    isAdditive: true,
    sent: earlier.sent,
    embed: (point, checkpoint) => embedding.embed(point, checkpoint),
    async believe(embedded, checkpoint) {
      const values = prior.predict(embedded.loadings);
      const process = await covarianceOf(embedding, prior.posterior, [embedded, embedded], checkpoint);
      process.forEach((row, player) => (row[player] += prior.heldOutErrors[player]));
      const sampling = values.map(() => values.map(() => 0));
      return { values, process, sampling, prediction: baseline + sum(values) };
    },
    across: (rows, checkpoint) => covarianceOf(embedding, prior.posterior, rows, checkpoint),
  };
}
