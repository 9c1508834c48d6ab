import { Random } from '../../../math/random';
import { largestMagnitude } from '../../../math/vectors';
import type { FastShapResult } from '../../../protocol/results/fastshap';
import { meanImportance } from '../../explain/importance';
import { summariseInquiry } from '../../explain/result';
import { type Job, withoutProgress } from '../../job';
import { checkOutliers } from '../surrogate/checks';
import type { Amortised } from './amortise';
import { costOf } from './cost';
import type { GameCourse } from './course';
import { explainInChunks, passOf } from './explain';

const SAMPLED_ROWS = 2000;

/** A feature is influential from this share of the most important one's mean absolute value. */
const INFLUENTIAL = 0.05;

/** All that is known of a trained FastSHAP without training another. */
export async function fastShapResult(
  course: GameCourse,
  explainer: Amortised,
  job: Job,
): Promise<FastShapResult> {
  const { inquiry } = course;
  const { question } = inquiry;
  const { data } = question.setup;
  const { audit } = explainer.details;
  const rows = new Random(question.seed, 11).sample(data.table.rowCount, SAMPLED_ROWS);
  const many = await explainInChunks(inquiry, rows, passOf(course, explainer), withoutProgress(job));
  const { values } = meanImportance(many);
  const seen = data.rows(rows.filter((row) => !audit.rows.includes(row)));
  return {
    analysis: 'train fastshap',
    ...summariseInquiry(inquiry),
    warnings: many.warnings,
    standIns: many.standIns,
    training: explainer.trainings[0],
    audit,
    importance: {
      rows: rows.length,
      values,
      influential: values.filter((value) => value > INFLUENTIAL * largestMagnitude(values)).length,
    },
    outliers: checkOutliers(question, data.rows(audit.rows), seen, audit.rowErrors),
    cost: costOf(course, explainer),
  };
}
