import { cellText } from '../../data/table';
import { BudgetTooSmall, type Control } from '../../estimators/estimate';
import { samplingCost } from '../../estimators/shapley/sampled';
import { permutationsToCover } from '../../games/do/coverage';
import type { Play } from '../../games/domain';
import type { Game } from '../../games/game';
import { hashText, Random } from '../../math/random';
import { mean } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import { DEFAULTS, DRAWN_DEFAULTS } from '../../protocol/options/options';
import { countOf } from '../../protocol/words';
import { checkFinite, checkFiniteMixes } from '../setup/finite';
import type { Job } from '../job';
import type { Inquiry } from './inquiry';
import type { Question } from './question';

/** One row's game, ready for any estimator. */
export interface RowGame {
  game: Game;
  /** The budget in evaluations, the stopping rule, and the row's own random numbers. */
  control: Control;
  /** The relative error at which a result counts as converged. */
  tolerance: number;
  /** The row as the model takes it, and the model, for methods that need no game. */
  own: Rows;
  score: (rows: Rows) => Promise<Float64Array>;
  /** The rows sent to the model so far, without the background. */
  sent: () => number;
}

/** The paper's number of draws for each coalition, which turns a coverage into model rows. */
const DRAWS_FOR_COVERAGE = 1000;
const DRAWS = { fewest: 8, most: 20_000 };
/** An enumeration may run for minutes a row, but not for days. In a game made of draws it gets this many. */
const EXACT = { mostRows: 200_000_000, draws: 200 };

/**
 * Makes a row's game and runs `play` on it. A budget that proves too small becomes a message.
 * `defaultBudget` may raise the budget for a game, unless the user has set one.
 */
export async function playRow<Result>(
  inquiry: Inquiry,
  row: number,
  job: Job,
  play: (rowGame: RowGame) => Promise<Result>,
  defaultBudget: (game: Game) => number = () => 0,
): Promise<Result> {
  const { question, options, rules } = inquiry;
  const { setup, background } = question;
  const isDrawn = inquiry.game !== 'marginal';
  const defaults = isDrawn ? DRAWN_DEFAULTS : DEFAULTS;
  const given = options.budget ?? coverageBudget(inquiry);

  const { own, score, sent, spend } = countedScore(question, row);
  const random = randomFor(question, row);
  const draws = drawsFor(given ?? defaults.budget, setup.players.length);
  const game = await rules.makeGame({
    score,
    spend,
    row: own,
    baseline: mean(question.backgroundScores),
    draws,
    random,
  });

  // A surrogate's budget is of its own evaluations, and the background was for its training.
  const overhead = inquiry.game === 'surrogate' ? 0 : background.count + sent();
  const cost = game.rowsPerEvaluation ?? 1;
  const least = Math.max(isDrawn ? 0 : samplingCost(game), defaultBudget(game));
  const budget = given ?? Math.max(defaults.budget, overhead + cost * least);
  const control = {
    budget: Math.floor((budget - overhead) / cost),
    // Whoever names a budget means it to be spent, unless there is nothing left to gain.
    tolerance: options.tolerance ?? DEFAULTS.tolerance / (given === undefined ? 1 : 10),
    random,
    checkpoint: job.checkpoint,
  };
  try {
    return await play({
      game,
      control,
      tolerance: options.tolerance ?? defaults.tolerance,
      own,
      score,
      sent,
    });
  } catch (error) {
    throw error instanceof BudgetTooSmall
      ? tooCostly(inquiry, row, overhead + cost * error.needed, budget)
      : error;
  }
}

/** The default budget, in evaluations, of an enumeration that was asked for by name. */
export function exactBudget({ drawn, playerCount }: Game): number {
  return Math.min(EXACT.mostRows, drawn ? EXACT.draws * 2 ** playerCount : Infinity);
}

function coverageBudget({ game, options: { coverage }, question }: Inquiry): number | undefined {
  if (game !== 'do' || coverage === undefined) return undefined;
  const count = question.setup.players.length;
  const budget = permutationsToCover(count, coverage) * (count + 1) * DRAWS_FOR_COVERAGE;
  if (budget < 1e10) return budget + question.background.count;
  throw new InputError(
    `Meeting ${coverage} of the coalitions of ${count} features would take days. Give a budget instead.`,
  );
}

/** About as many as the budget could use. Offering more would waste rows, as the do game scores each once. */
function drawsFor(budget: number, playerCount: number): number {
  const rowsForOne = 2 * Math.max(4, Math.min(2 ** playerCount, 4 * playerCount));
  return Math.min(DRAWS.most, Math.max(DRAWS.fewest, Math.floor(budget / rowsForOne)));
}

function countedScore(
  { setup: { model, data }, scorer }: Question,
  row: number,
): Pick<RowGame, 'own' | 'score' | 'sent'> & Pick<Play, 'spend'> {
  const own = data.rows([row]);
  let sent = 0;
  const score = async (rows: Rows): Promise<Float64Array> => {
    sent += rows.count;
    const scores = await scorer.score(rows);
    return rows === own
      ? checkFinite(scores, model, data, [row])
      : checkFiniteMixes(scores, { model, data }, row);
  };
  return { own, score, sent: () => sent, spend: (rows) => void (sent += rows) };
}

/** Seeded by the row's content, so that it gets the same values wherever in whichever file it stands. */
function randomFor({ setup, seed }: Question, row: number): Random {
  const cells = setup.data.columns.map((column) =>
    column.kind === 'category' ? cellText(column, row) : column.values[row],
  );
  return new Random(seed, hashText(cells.join('\n')));
}

function tooCostly(
  { question: { setup, background }, options }: Inquiry,
  row: number,
  needed: number,
  budget: number,
): InputError {
  const cost = Number.isFinite(needed) ? countOf(needed, 'model row') : 'billions of model rows';
  const remedy =
    options.method === 'exact'
      ? 'Use the method "sampled", group some features, or raise the budget.'
      : `Raise the budget or use ${setup.pieces ? 'fewer pieces' : 'a smaller background'}.`;
  return new InputError(
    `Row ${row} of ${setup.data.table.name} takes ${cost} ` +
      `(${countOf(setup.players.length, 'feature')}, ${countOf(background.count, 'background row')}), ` +
      `but the budget is ${budget.toLocaleString('en-US')}. ${remedy}`,
  );
}
