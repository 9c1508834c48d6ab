import { auc, rSquared, standardErrorOf } from '../../math/metrics';
import { mean, range } from '../../math/vectors';
import type { Context } from './context';
import { type Draft, figure, LINKS, lossName, meansPlot, percent } from './draft';
import { harmOf } from './harmful';
import { constantPredictions } from './performance';
import { lossesOf, type Sheet } from './sheet';
import { correlation, criticalScore, gainOf, rankShares } from './statistics';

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

export async function findNoSkill(context: Context, data: Sheet): Promise<Draft[]> {
  const { reliance, setup } = context;
  const skill = rSquared(data.labels, data.predictions).value;
  if (skill > 0.005) return [];
  const { value: agreement, error } = agreementOf(context, data);
  const [own, constant] = [lossesOf(data), lossesOf(data, constantPredictions(context, data))];
  const usual = mean(lossesOf(reliance.sheet, constantPredictions(context, reliance.sheet)));
  const hasCulprit = range(setup.players.length).some((player) => {
    const { isReal, losses } = harmOf(context, player);
    return isReal && mean(losses) < 0.97 * usual;
  });
  // Predictions that rank the rows well are on the wrong scale, which other findings describe better.
  const isRelated = agreement > Math.max(skill < -0.5 ? 0.4 : 0.1, 3 * error);
  const isWorse = gainOf(own, constant).score > criticalScore(1) && skill < -0.1;
  const isReversed = agreement < -Math.max(0.2, 3 * error);
  const isRoot = !hasCulprit && !isRelated;
  const { sheet, predictions } = await context.secondOpinion(data);
  const reach = rSquared(sheet.labels, predictions).value;
  const isLearnable = reach >= 0.15;
  return [
    {
      kind: 'mapping',
      stage: isRoot ? 'no-signal' : 'no-skill',
      topic: 'constant',
      severity: isRoot && (isWorse || isLearnable) && agreement < 0.15 ? 'error' : 'warning',
      size: -skill,
      message:
        `The model does no better than a constant: its ${lossName(context)} is ${figure(mean(own))}, against ${figure(mean(constant))}` +
        `${isWorse && skill > -1 ? `, or ${percent(-skill)} more` : ''}.${isReversed ? ' Its predictions run against the labels.' : ''}` +
        (isLearnable
          ? ` Trees fitted to these rows explain ${percent(reach)} of the target, out of fold.`
          : ''),
      remedy: isReversed
        ? 'Check whether the classes, or the sign of the target, are coded as in training.'
        : 'Check the order of the columns (--features), the target, that labels are on their own rows, and that the data is prepared as in training.',
      evidence: meansPlot(
        {
          name: 'constant',
          title: 'Against a constant',
          finding: 'Lower is better.',
          axes: ['prediction', lossName(context)],
        },
        [
          ['the model', own],
          ['a constant', constant],
        ],
      ),
      link: LINKS.order(context, {}),
    },
  ];
}
