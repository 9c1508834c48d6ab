import { correlation } from '../../../math/correlation';
import { auc, rSquared, standardErrorOf } from '../../../math/metrics';
import { mean, range } from '../../../math/vectors';
import { predictBlended } from '../blend';
import { type Context, learningSlots } from '../context';
import type { Draft } from '../draft';
import { harmOf } from '../harm/harmful';
import { predictorsOf } from '../learner';
import { LINKS } from '../links';
import { constantPredictions } from '../performance';
import { lossPlot } from '../plots';
import { distance, spreadOf } from '../reliance';
import { lossesOf, type Sheet } from '../sheet';
import { criticalScore, gainOf, rankShares } from '../statistics';
import { sampleFor } from '../subject';
import { figure, lossName, roughPercent } from '../wording';

/** How well predictions rank the rows, from −1 to 1. */
export function agreementOf(
  { width }: Context,
  { labels, predictions }: Sheet,
): { value: number; error: number } {
  if (width === 1)
    return {
      value: correlation(rankShares(labels), rankShares(predictions)),
      error: 1 / Math.sqrt(labels.length),
    };
  const area = auc(labels, predictions);
  return { value: 2 * area.value - 1, error: 2 * standardErrorOf(area) };
}

/** The training labels cannot be learnt. Without them: the model stays near a constant, and ranks the rows poorly. */
async function learntNoise(context: Context, data: Sheet, rival: Sheet): Promise<boolean> {
  const { train } = context.labelled;
  if (!train) {
    const constant = constantPredictions(context, data);
    const moved = distance(data.predictions, constant) / spreadOf(rival);
    return (
      moved < 0.4 &&
      rSquared(data.labels, data.predictions).value < 0.05 &&
      agreementOf(context, data).value < 0.6 * agreementOf(context, rival).value
    );
  }
  const { columns, labels } = sampleFor(context, 'Whether the labels can be learnt is tried on', train, 3000);
  const predictors = predictorsOf(context, columns, learningSlots(context));
  return rSquared(labels, await predictBlended(context, predictors, labels)).value < 0.02;
}

export async function findNoSkill(context: Context, data: Sheet): Promise<Draft[]> {
  const { reliance, setup } = context;
  const skill = rSquared(data.labels, data.predictions).value;
  if (skill > 0.1) return [];
  const { sheet, predictions } = await context.secondOpinion(data);
  const reach = rSquared(sheet.labels, predictions).value;
  const isLearnable = reach >= 0.15;
  // A model that learnt noise points the right way a little, by luck.
  const isUntaught =
    isLearnable && skill < reach / 4 && (await learntNoise(context, data, { ...sheet, predictions }));
  if (skill > 0.005 && !isUntaught) return [];
  const { value: agreement, error } = agreementOf(context, data);
  const [own, constant] = [lossesOf(data), lossesOf(data, constantPredictions(context, data))];
  const usual = mean(lossesOf(reliance.sheet, constantPredictions(context, reliance.sheet)));
  const hasCulprit = range(setup.players.length).some((player) => {
    const { isReal, losses } = harmOf(context, player);
    // A model that leant on one feature alone has nothing left without it.
    const isAll = reliance.shares.every(
      (share, other) => other === player || share < reliance.shares[player] / 2,
    );
    return isReal && (mean(losses) < 0.97 * usual || (isAll && isLearnable && agreement > -3 * error));
  });
  // Predictions that rank the rows well are on the wrong scale, which other findings describe better.
  const isRelated = agreement > Math.max(skill < -0.5 ? 0.4 : 0.1, 3 * error);
  const isWorse = gainOf(own, constant).score > criticalScore(1) && skill < -0.1;
  const isReversed = agreement < -Math.max(0.2, 3 * error);
  const isRoot = (isUntaught && !!context.labelled.train) || (!hasCulprit && (isUntaught || !isRelated));
  return [
    {
      kind: 'mapping',
      stage: isRoot ? 'no-signal' : 'no-skill',
      topic: 'constant',
      severity: isRoot && (isWorse || isLearnable) && agreement < 0.15 ? 'error' : 'warning',
      size: -skill,
      message:
        `The model does ${skill > 0.005 ? 'hardly' : 'no'} better than a constant: its ${lossName(context)} is ${figure(mean(own))}, against ${figure(mean(constant))}` +
        `${isWorse && skill > -1 ? `, or ${roughPercent(-skill)} more` : ''}.${isReversed ? ' Its predictions run against the labels.' : ''}` +
        (isLearnable
          ? ` A second model, fitted to these rows, explains ${roughPercent(reach)} of the target, out of fold.`
          : '') +
        (isUntaught && context.labelled.train
          ? ` In ${context.labelled.train.table.name}, the features say nothing of the labels.`
          : ''),
      remedy: isReversed
        ? 'Check whether the classes, or the sign of the target, are coded as in training.'
        : 'Check the order of the columns (--features), the target, that labels are on their own rows, and that the data is prepared as in training.',
      evidence: lossPlot(context, { name: 'constant', title: 'Against a constant', axis: 'prediction' }, [
        ['the model', own],
        ['a constant', constant],
      ]),
      link: LINKS.order(context, {}),
    },
  ];
}
