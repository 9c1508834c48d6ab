import { type Checkpoint, covarianceOf, type Embedded } from '../../../estimators/gp/embedding';
import { type Stochastic, stochasticShapley } from '../../../estimators/gp/stochastic';
import { basisAt, meanAt } from '../../../learn/gp/process';
import type { Point } from '../../../learn/gp/space';
import type { ProcessMethod } from '../../../protocol/options/gp';
import type { StandIn } from '../../../protocol/results/stand-in';
import type { Inquiry } from '../../explain/inquiry';
import type { Job } from '../../job';
import type { Fitted } from './fit';
import { describePlan, embedGame } from './game';

/** A method that is ready for any row. Its players are those of the fit's space. */
export interface Believer {
  fitted: Fitted;
  standIns: StandIn[];
  baseline: number;
  isAdditive: boolean;
  /** Rows sent to the model besides those of the fit. */
  sent: number;
  embed(point: Point, checkpoint: Checkpoint): Promise<Embedded>;
  believe(row: Embedded, checkpoint: Checkpoint): Promise<Stochastic & { prediction: number }>;
  /** The covariance between the attributions of two different rows. */
  across(rows: [Embedded, Embedded], checkpoint: Checkpoint): Promise<number[][]>;
}

export async function processBeliever(
  inquiry: Inquiry,
  method: ProcessMethod,
  fitted: Fitted,
  job: Job,
): Promise<Believer> {
  const { posterior, standIn } = fitted;
  const isPinned = inquiry.game === 'marginal' || (inquiry.options.pinned ?? true);
  const { embedding, description } = await embedGame(inquiry, fitted, isPinned, job);
  const { plan, usesPlan } = embedding;
  const sentences = [
    standIn.description,
    'The prediction, the values and their credible intervals are those of this stand-in.',
    usesPlan || method !== 'bayes-shap' ? description : '',
    usesPlan || method !== 'gp-shap' ? describePlan(plan) : '',
  ];
  return {
    fitted,
    standIns: [{ ...standIn, description: sentences.filter(Boolean).join(' ') }],
    baseline: meanAt(posterior, embedding.baseline),
    isAdditive: isPinned,
    sent: 0,
    embed: (point, checkpoint) => embedding.embed(point, checkpoint),
    believe: async (row, checkpoint) => ({
      ...(await stochasticShapley(method, embedding, posterior, row, checkpoint)),
      prediction: meanAt(posterior, basisAt(posterior.basis, row.point)),
    }),
    async across(rows, checkpoint) {
      const covariance = await covarianceOf(embedding, posterior, rows, checkpoint);
      return method === 'bayes-shap' ? covariance.map((row) => row.map(() => 0)) : covariance;
    },
  };
}
