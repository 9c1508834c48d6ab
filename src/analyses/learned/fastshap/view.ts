import {
  type FastShapResult,
  type FastShapView,
  fastshapWishSchema,
} from '../../../protocol/results/fastshap';
import { isFastShapGame } from '../../../protocol/options/fastshap';
import { gameOf } from '../../../protocol/options/game-choices';
import type { Question } from '../../explain/question';
import { checkRow } from '../../setup/selection';
import type { View } from '../../view';
import { keyOf } from '../content-key';
import { Permits } from '../permits';
import { amortise, findAmortised, subjectOf } from './amortise';
import { courseOf, referenceValues } from './course';
import { explainInChunks, passOf } from './explain';
import { inquiryIn } from './inquiry';
import { fastShapResult } from './result';
import { sweep } from './sweeps';

/** What does not depend on the row, so that moving to another is quick. */
const results = new WeakMap<Question, { key: string; result: FastShapResult }>();

const permits = new Permits();

/** Trains and sweeps only when the wish asks for that. */
export const fastshapView: View<FastShapView> = async ({ study, row, wish }, loader, job, offer) => {
  const { game, asymmetric } = gameOf(study.options, study.graph !== undefined);
  if (!isFastShapGame(game) || asymmetric) return { isSuited: false };
  const inquiry = await inquiryIn(study, loader)(game, job);
  checkRow(row, inquiry.question.setup.data.table);
  const course = await courseOf(inquiry, job);
  const { question } = course.inquiry;
  const key = await keyOf(subjectOf(question, course));
  const isWanted = permits.allows(wish, key);
  const explainer = await (isWanted ? amortise : findAmortised)(question, course, job);
  if (!explainer) return { isSuited: true };

  const kept = results.get(inquiry.question);
  let result = kept?.key === key ? kept.result : await fastShapResult(course, explainer, job);
  results.set(inquiry.question, { key, result });
  const [fastshap] = (await explainInChunks(inquiry, [row], passOf(course, explainer), job)).rows;
  const wasHeldOut = question !== inquiry.question || result.audit.rows.includes(row);
  offer(() => ({ isSuited: true, result, row: { fastshap, wasHeldOut } }), true);
  const [reference] = await referenceValues(inquiry, [row], job);
  const shown = { isSuited: true, row: { fastshap, reference, wasHeldOut } };

  if (isWanted && fastshapWishSchema.safeParse(wish).data?.sweeps && !result.sweeps) {
    offer(() => ({ ...shown, result }), true);
    const sweeps = await sweep(course, inquiryIn(study, loader), job, (soFar) =>
      offer(() => ({ ...shown, result: { ...result, sweeps: soFar } }), true),
    );
    result = { ...result, sweeps };
    results.set(inquiry.question, { key, result });
  }
  return { ...shown, result };
};
