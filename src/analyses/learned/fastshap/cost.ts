import { enumerationCost } from '../../../estimators/exact';
import { BATCH_SIZE } from '../../../learn/amortised/surrogate';
import type { Combination, Cost, FastShapResult } from '../../../protocol/results/fastshap';
import type { Amortised } from './amortise';
import type { GameCourse } from './course';

/** Kernel SHAP usually beats FastSHAP with this many coalitions. */
export const KERNEL_COALITIONS = 512;
const LEAST_FOR_FEATURE = 8;

/** What the two estimators cost in the course's game. The audit is not counted. */
export function costOf({ inquiry, surrogate }: GameCourse, explainer: Amortised): FastShapResult['cost'] {
  const { background, setup } = inquiry.question;
  const { length: playerCount } = setup.players;
  const { totals, gains } = explainer.details.asked;
  const coalitions = Math.min(
    enumerationCost(playerCount),
    Math.max(KERNEL_COALITIONS, LEAST_FOR_FEATURE * playerCount),
  );
  const game = surrogate ? 'surrogate' : 'marginal';
  const fitted = surrogate
    ? surrogate.trainings[0].steps * Math.min(BATCH_SIZE, surrogate.details.rowCount)
    : 0;
  // In the marginal game a coalition is worked out by the model, and in the other by the surrogate.
  const costFor = (model: number, worths: number): Cost =>
    surrogate ? { model, surrogate: worths } : { model: model + worths, surrogate: 0 };
  const kernelRows = coalitions * (surrogate ? 1 : background.count);
  const combinations: Combination[] = [
    {
      game,
      method: 'fastshap',
      setup: costFor(background.count + totals, fitted + gains),
      perRow: costFor(1, 0),
    },
    { game, method: 'kernel', setup: costFor(background.count, fitted), perRow: costFor(1, kernelRows) },
  ];
  return {
    combinations,
    kernelCoalitions: coalitions,
    breakEvenRows: kernelRows > 0 ? Math.ceil((totals + gains) / kernelRows) : undefined,
  };
}
