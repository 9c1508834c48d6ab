import type { Options } from '../../protocol/options/options';
import type { RowExplanation } from '../../protocol/results/results';
import { explainRows } from '../explain/explain';
import { type Inquiry, rulesFor } from '../explain/inquiry';
import { withBackground } from '../explain/question';
import { checkFinite } from '../setup/finite';
import type { Job } from '../job';

/** An explanation on trial, and what its checks share. */
export interface Trial {
  inquiry: Inquiry;
  /** Opens the inquiry on the output scale, if it is on another. */
  onOutput: () => Promise<Inquiry | undefined>;
  row: number;
  explanation: RowExplanation;
  /** The model rows that the explanation took. */
  cost: number;
  /** How many leading features make up the story. */
  top: number;
  job: Job;
  /** The model rows of all runs so far. */
  sent: number;
}

/** The model rows for each run that is only there for comparison. */
const SIDE_BUDGET = { fewest: 12_000, perFeature: 300 };

/** Explains the row again. The background has been scored already, and is not counted twice. */
export async function rerun(trial: Trial, inquiry: Inquiry): Promise<RowExplanation & { modelRows: number }> {
  const { rows, modelRows } = await explainRows(inquiry, [trial.row], trial.job);
  trial.sent += modelRows - inquiry.question.background.count;
  return { ...rows[0], modelRows };
}

export function withOptions(inquiry: Inquiry, options: Options): Inquiry {
  return { ...inquiry, options: { ...inquiry.options, ...options } };
}

/** The same background and fit, with other random numbers. */
export function reseeded(inquiry: Inquiry, offset: number): Inquiry {
  return { ...inquiry, question: { ...inquiry.question, seed: inquiry.question.seed + offset } };
}

/** The same game in all orders, for a method at its defaults and on a small budget. */
export function aside({ inquiry }: Trial, options: Options = {}): Inquiry {
  const { background, setup } = inquiry.question;
  const wanted =
    background.count + Math.max(SIDE_BUDGET.fewest, SIDE_BUDGET.perFeature * setup.players.length);
  return {
    ...inquiry,
    order: undefined,
    options: { budget: Math.min(wanted, inquiry.options.budget ?? Infinity), ...options },
  };
}

/**
 * The inquiry against other rows of the background's table, with the game fitted to them. It bypasses the
 * caches of questions, where it would push out those that the other views use.
 */
export async function against(trial: Trial, picks: number[]): Promise<Inquiry> {
  const { inquiry, job } = trial;
  const { game, graph, options } = inquiry;
  const { setup, scorer } = inquiry.question;
  const source = setup.background ?? setup.data;
  const background = source.rows(picks);
  trial.sent += picks.length;
  const backgroundScores = checkFinite(await scorer.score(background), setup.model, source, picks);
  const question = withBackground(inquiry.question, { background, backgroundPicks: picks, backgroundScores });
  // The sampler stays the one that was chosen.
  const sampler = inquiry.rules.details().sampler?.name as Options['sampler'];
  return { ...inquiry, question, rules: await rulesFor(question, game, graph, { ...options, sampler }, job) };
}
