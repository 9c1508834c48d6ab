import { cellText } from '../../data/table';
import { BudgetTooSmall, type Control, type Estimate, relativeError } from '../../estimators/estimate';
import { exactShapley } from '../../estimators/exact';
import { kernelShapley } from '../../estimators/kernel';
import { permutationShapley, sampledShapley, samplingCost } from '../../estimators/sampled';
import type { Game } from '../../games/game';
import { marginalGame } from '../../games/marginal';
import { hashText, Random } from '../../math/random';
import { mean } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import { DEFAULTS, type Options } from '../../protocol/options';
import type { RowExplanation } from '../../protocol/results';
import { countOf } from '../../protocol/words';
import { checkFinite } from '../finite';
import type { Job } from '../job';
import type { Question } from './question';

const ESTIMATORS = {
  exact: exactShapley,
  sampled: sampledShapley,
  kernel: kernelShapley,
  permutation: permutationShapley,
} satisfies Record<string, (game: Game, control: Control) => Promise<Estimate>>;

export type BlackBoxMethod = keyof typeof ESTIMATORS;

/** Enumeration that was asked for by name may run for minutes a row, but not for days. */
const MOST_EXACT_ROWS = 200_000_000;

export interface Attempt {
  explanation: RowExplanation;
  /** Rows sent to the model. */
  sent: number;
  /** Set when the budget reached only this many background rows. */
  backgroundUsed?: number;
}

/** Explains one row from the model's predictions alone. `report` gets the interim estimates. */
export async function explainBlackBox(
  question: Question,
  method: BlackBoxMethod,
  options: Options,
  row: number,
  job: Job,
  report?: (attempt: Attempt) => void,
): Promise<Attempt> {
  const game = await gameFor(question, row);
  const { tolerance = DEFAULTS.tolerance } = options;
  const toAttempt = (estimate: Estimate): Attempt => ({
    explanation: {
      row,
      prediction: game.full[0],
      baseline: mean(game.empty),
      values: [...estimate.values],
      standardErrors: [...estimate.standardErrors],
      exact: estimate.exact,
      converged: relativeError(estimate) <= tolerance,
    },
    sent: estimate.evaluations + 1,
    backgroundUsed: estimate.partsUsed,
  });

  // The row and the background go to the model too.
  const overhead = 1 + game.partCount;
  const budget = options.budget ?? defaultBudget(method, game, overhead);
  try {
    const estimate = await ESTIMATORS[method](game, {
      budget: budget - overhead,
      // Whoever names a budget means it to be spent, unless there is nothing left to gain.
      tolerance: options.budget !== undefined && options.tolerance === undefined ? tolerance / 10 : tolerance,
      random: randomFor(question, row),
      checkpoint: job.checkpoint,
      report: report && ((interim) => report(toAttempt(interim))),
    });
    return toAttempt(estimate);
  } catch (error) {
    if (!(error instanceof BudgetTooSmall)) throw error;
    throw tooCostly(question, method, row, error.needed + overhead, budget);
  }
}

function defaultBudget(method: BlackBoxMethod, game: Game, overhead: number): number {
  if (method === 'exact') return MOST_EXACT_ROWS;
  const least = method === 'kernel' ? 8 * game.playerCount * game.partCount : samplingCost(game);
  return Math.max(DEFAULTS.budget, least + overhead);
}

async function gameFor(question: Question, row: number): Promise<Game> {
  const { setup, scorer, owners, background, backgroundScores } = question;
  const { model, data } = setup;
  const own = data.rows([row]);
  const score = async (rows: Rows): Promise<Float64Array> => {
    const scores = await scorer.score(rows);
    if (rows === own) return checkFinite(scores, model, data, [row]);
    const odd = scores.find((value) => !Number.isFinite(value));
    if (odd === undefined) return scores;
    throw new InputError(
      `${model.name} gives ${odd} when row ${row} of ${data.table.name} is mixed with a background row. ` +
        'Group the columns that only make sense together, or make the model defined for every mix.',
    );
  };
  return marginalGame(
    { score, owners, playerCount: setup.players.length, background, backgroundScores },
    own,
  );
}

/** Seeded by the row's content, so that it gets the same values wherever in whichever file it stands. */
function randomFor({ setup, seed }: Question, row: number): Random {
  const cells = setup.data.columns.map((column) =>
    column.kind === 'category' ? cellText(column, row) : column.values[row],
  );
  return new Random(seed, hashText(cells.join('\n')));
}

function tooCostly(
  { setup, background }: Question,
  method: BlackBoxMethod,
  row: number,
  needed: number,
  budget: number,
): InputError {
  const cost = Number.isFinite(needed) ? countOf(needed, 'model row') : 'billions of model rows';
  const remedy =
    method === 'exact'
      ? 'Use the method "sampled", group some features, or raise the budget.'
      : 'Raise the budget or use a smaller background.';
  return new InputError(
    `Explaining row ${row} of ${setup.data.table.name} by the method "${method}" takes ${cost} ` +
      `(${countOf(setup.players.length, 'feature')}, ${countOf(background.count, 'background row')}), ` +
      `but the budget is ${budget.toLocaleString('en-US')}. ${remedy}`,
  );
}
