import { correlationsOf, dependenciesOf, rankChances } from '../../../estimators/gp/summaries';
import { Random } from '../../../math/random';
import type { BelievedRow, Focus } from '../../../protocol/results/gp';
import type { Inquiry } from '../../explain/inquiry';
import type { Job } from '../../job';
import type { Believer } from './believer';
import { believeRow, embedRow, widen } from './explain';

/** All that the joint distribution says of one row, and of how it differs from the options' other row. */
export async function focusOn(inquiry: Inquiry, believer: Believer, row: number, job: Job): Promise<Focus> {
  const { setup, scorer, seed } = inquiry.question;
  const { otherRow = row } = inquiry.options;
  const believed = await believeRow(inquiry, believer, row, job);
  const { covariance } = believed.belief;
  const correlations = correlationsOf(covariance);
  const [modelPrediction] = await scorer.score(setup.data.rows([row]));
  return {
    ...believed,
    modelPrediction,
    rankChances: rankChances(believed.values, covariance, new Random(seed, 6, row)),
    correlations,
    dependencies: dependenciesOf(correlations),
    ...(otherRow !== row && { contrast: await contrastOf(inquiry, believer, believed, otherRow, job) }),
  };
}

async function contrastOf(
  inquiry: Inquiry,
  believer: Believer,
  first: BelievedRow,
  row: number,
  job: Job,
): Promise<Focus['contrast']> {
  const second = await believeRow(inquiry, believer, row, job);
  const across = await believer.across(
    [await embedRow(inquiry, believer, first.row, job), await embedRow(inquiry, believer, row, job)],
    job.checkpoint,
  );
  const shared = widen(
    inquiry,
    believer,
    across.map((entries, at) => entries[at]),
  );
  return {
    row,
    values: first.values.map((value, at) => value - second.values[at]),
    standardErrors: shared.map((covariance, at) =>
      Math.sqrt(Math.max(0, first.standardErrors[at] ** 2 + second.standardErrors[at] ** 2 - 2 * covariance)),
    ),
  };
}
