import { type AsymmetricEstimate, asymmetricShapley } from '../../estimators/asymmetric/asymmetric';
import { type Control, type Estimate, relativeError } from '../../estimators/estimate';
import { exactShapley } from '../../estimators/exact';
import { owenCost, owenShapley } from '../../estimators/owen/owen';
import { drawnExactShapley, drawnPermutationShapley, drawnShapley } from '../../estimators/shapley/drawn';
import { drawnKernelShapley } from '../../estimators/shapley/drawn-kernel';
import { kernelShapley } from '../../estimators/shapley/kernel';
import { permutationShapley, sampledShapley } from '../../estimators/shapley/sampled';
import type { Game } from '../../games/game';
import { mean } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import type { ExplainSummary, RowExplanation } from '../../protocol/results/results';
import type { Job } from '../job';
import type { Inquiry } from './inquiry';
import { exactBudget, playRow } from './row-game';

type Estimator = (game: Game, control: Control) => Promise<Estimate>;

/** For each method, its estimator of a game with fixed parts, and of one whose parts are draws. */
const SHAPLEY = {
  exact: [exactShapley, drawnExactShapley],
  sampled: [sampledShapley, drawnShapley],
  kernel: [kernelShapley, drawnKernelShapley],
  permutation: [permutationShapley, drawnPermutationShapley],
  owen: [owenShapley, owenShapley],
} satisfies Record<string, [Estimator, Estimator]>;

const ASYMMETRIC = {
  exact: 'exact',
  sampled: 'auto',
  permutation: 'orders',
  importance: 'importance',
} as const;

export type BlackBoxMethod = keyof typeof SHAPLEY | keyof typeof ASYMMETRIC;

export interface Attempt {
  explanation: RowExplanation;
  /** Rows sent to the model. */
  sent: number;
  /** Set when the budget reached only this many background rows. */
  backgroundUsed?: number;
  orders?: ExplainSummary['orders'];
  warnings?: string[];
}

/** What an estimator may say besides its values. */
type Findings = Estimate & Partial<AsymmetricEstimate> & Pick<RowExplanation, 'tuning'>;

/** A way to get values from a game. */
export interface GameMethod {
  estimate: (game: Game, control: Control) => Promise<Findings>;
  /** Raises the default budget, in evaluations. */
  leastBudget: (game: Game) => number;
  additive: boolean;
}

/** Shapley values of one row from the model's predictions alone. `report` gets the interim estimates. */
export function explainBlackBox(
  inquiry: Inquiry,
  method: BlackBoxMethod,
  row: number,
  job: Job,
  report?: (attempt: Attempt) => void,
): Promise<Attempt> {
  return explainWith(inquiry, row, job, report, {
    estimate: estimatorFor(inquiry, method),
    leastBudget: (game) => leastBudget(method, game),
    additive: true,
  });
}

export function explainWith(
  inquiry: Inquiry,
  row: number,
  job: Job,
  report: ((attempt: Attempt) => void) | undefined,
  method: GameMethod,
): Promise<Attempt> {
  const { complete = (explanation: RowExplanation) => explanation } = inquiry.rules;
  return playRow(
    inquiry,
    row,
    job,
    async ({ game, control, tolerance, sent }) => {
      const toAttempt = (estimate: Findings): Attempt => ({
        explanation: complete({
          row,
          prediction: game.full[0],
          baseline: mean(game.empty),
          values: [...estimate.values],
          standardErrors: [...estimate.standardErrors],
          exact: estimate.exact,
          converged: relativeError(estimate) <= tolerance,
          ...(!method.additive && { additive: false }),
          ...(estimate.tuning && { tuning: estimate.tuning }),
        }),
        sent: sent(),
        backgroundUsed: game.drawn ? undefined : estimate.partsUsed,
        orders: estimate.way && { way: estimate.way.kind, logCount: estimate.logOrderCount },
      });
      return toAttempt(
        await method.estimate(game, {
          ...control,
          report: report && ((interim) => report(toAttempt(interim))),
        }),
      );
    },
    method.leastBudget,
  );
}

function estimatorFor({ order, options }: Inquiry, method: BlackBoxMethod): Estimator {
  if (order) {
    if (method === 'kernel' || method === 'owen') {
      throw new InputError(
        `${method === 'owen' ? 'Owen sampling' : 'Kernel SHAP'} does not give the average over the allowed orders. For asymmetric values, use the method "auto".`,
      );
    }
    return (game, control) =>
      asymmetricShapley(game, order, control, { method: ASYMMETRIC[method], blend: options.blend });
  }
  if (method === 'importance') {
    throw new InputError(
      'The method "importance" is for asymmetric values. Ask for those, or use the method "auto".',
    );
  }
  return (game, control) => SHAPLEY[method][game.drawn ? 1 : 0](game, control);
}

function leastBudget(method: BlackBoxMethod, game: Game): number {
  const { drawn, playerCount, partCount } = game;
  if (method === 'exact') return exactBudget(game);
  if (method === 'owen') return owenCost(playerCount) * (drawn ? 16 : 4 * partCount);
  return 8 * playerCount * (drawn ? 16 : method === 'kernel' ? partCount : 0);
}
