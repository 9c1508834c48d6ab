import { marginalTeacher } from '../../../estimators/fastshap/marginal-teacher';
import type { Teacher } from '../../../learn/amortised/examples';
import { Random } from '../../../math/random';
import { mean, range } from '../../../math/vectors';
import { pickRows, type Rows } from '../../../models/rows';
import { quantityName } from '../../../protocol/wording/describe';
import { InputError } from '../../../protocol/errors';
import { isFastShapGame } from '../../../protocol/options/fastshap';
import { choiceOf } from '../../../protocol/options/game-choices';
import { DEFAULTS, type Options } from '../../../protocol/options/options';
import type { RowExplanation } from '../../../protocol/results/results';
import { explainBlackBox } from '../../explain/black-box';
import { asPosed, type Inquiry } from '../../explain/inquiry';
import { type Question, withData } from '../../explain/question';
import { summariseInquiry } from '../../explain/result';
import { explainByShortcut } from '../../explain/shortcut';
import type { Job } from '../../job';
import { surrogateScorer } from '../surrogate/stand-in';
import type { Surrogate, SurrogateSettings } from '../surrogate/surrogate';
import { type Course, FEWEST_ROWS } from './amortise';

/** An inquiry's game, as FastSHAP learns it and is later asked about it. */
export interface GameCourse extends Course {
  /** The inquiry about the rows that it is trained on. */
  inquiry: Inquiry;
  surrogate?: Surrogate;
  baseline: number;
  predict(rows: Rows): Promise<Float64Array>;
}

/** For each of many rows. It is enough to enumerate 8 features against 100 background rows, or a surrogate's 14. */
const REFERENCE = { budget: 26_000, perFeature: 400, tolerance: 0.02 };

export function suitsFastShap({ game, order }: Inquiry): boolean {
  return isFastShapGame(game) && !order;
}

export async function courseOf(asked: Inquiry, job: Job): Promise<GameCourse> {
  if (!suitsFastShap(asked)) {
    const { title } = choiceOf({ game: asked.game, asymmetric: asked.order !== undefined });
    throw new InputError(
      `FastSHAP learns marginal or surrogate values, and the game is "${title}". Choose one of those two games, or the method "auto".`,
    );
  }
  const inquiry = onTrainingRows(asked);
  const { question, game, options } = inquiry;
  const { setup, output, scale, backgroundPicks } = question;
  const settings = surrogateSettingsOf(options);
  const surrogate =
    game === 'surrogate' ? await surrogateScorer(asPosed(asked).question, settings, job) : undefined;
  const baseline = surrogate?.empty ?? mean(question.backgroundScores);
  const score = finiteScore(question);
  const predict: GameCourse['predict'] = (rows) => (surrogate ? surrogate.full(rows, score) : score(rows));
  const totals: Teacher['totals'] = async (rows) =>
    (await predict(rows)).map((prediction) => prediction - baseline);

  const teacher = async ({ checkpoint }: Job): Promise<Teacher> => {
    const playerCount = setup.players.length;
    if (!surrogate)
      return marginalTeacher({ ...question, score, playerCount }, new Random(question.seed, 6), checkpoint);
    const gains: Teacher['gains'] = async (rows, masks) => {
      const count = masks.length / playerCount;
      const repeated = pickRows(
        rows,
        range(count).map((at) => Math.floor((at * rows.count) / count)),
      );
      return (await surrogate.guess(repeated, masks)).map((worth) => worth - baseline);
    };
    return { totals, gains };
  };
  const source = settings.trainOn === 'labels' && surrogate ? "the surrogate's" : "the model's";
  return {
    kind: 'fastshap',
    name: 'FastSHAP',
    settings: [game, output, scale, Int32Array.from(backgroundPicks), surrogate && settings],
    options,
    meaning: `The game is ${game}. "total" holds ${source} ${quantityName(summariseInquiry(inquiry))} less the baseline, which is ${baseline}.`,
    teacher,
    reference: (rows, own) => referenceValues(inquiry, rows, own),
    inquiry,
    surrogate: surrogate?.surrogate,
    baseline,
    predict,
  };
}

/** The surrogate that an inquiry's rules play. It keeps the study's seed when a check gives the question another. */
export function surrogateSettingsOf(options: Options): SurrogateSettings {
  const { trainOn = 'model', epochs, appendMask = true, seed = DEFAULTS.seed } = options;
  return { trainOn, epochs, appendMask, seed };
}

/** A few rows to explain are no table to train on, so a background file then takes their place. */
export function onTrainingRows(inquiry: Inquiry): Inquiry {
  const posed = asPosed(inquiry).question;
  const { data, background } = posed.setup;
  const isBetter =
    background && data.table.rowCount < FEWEST_ROWS && background.table.rowCount >= FEWEST_ROWS;
  return { ...inquiry, question: isBetter ? withData(posed, background) : posed };
}

function finiteScore({ scorer, setup }: Question): (rows: Rows) => Promise<Float64Array> {
  return async (rows) => {
    const scores = await scorer.score(rows);
    const odd = scores.find((value) => !Number.isFinite(value));
    if (odd === undefined) return scores;
    throw new InputError(
      `${setup.model.name} gives ${odd} for a row of ${setup.data.table.name}, or for a mix of rows. ` +
        'Remove the rows that it cannot take, and group the columns that only make sense together.',
    );
  };
}

/** The true values of some rows: from the model's structure, from every coalition, or else sampled. */
export async function referenceValues(inquiry: Inquiry, rows: number[], job: Job): Promise<RowExplanation[]> {
  const { shortcut, background, setup } = inquiry.question;
  const least = rows.length === 1 ? DEFAULTS.budget : REFERENCE.budget;
  const budget = background.count + Math.max(least, REFERENCE.perFeature * setup.players.length);
  const limited = { ...inquiry, options: { budget, tolerance: REFERENCE.tolerance } };
  if (shortcut && inquiry.game === 'marginal') {
    const exact: RowExplanation[] = [];
    const { gap } = await explainByShortcut(limited, shortcut, rows, job, (chunk) => exact.push(...chunk));
    if (gap === undefined) return exact;
  }
  const sampled: RowExplanation[] = [];
  for (const row of rows) sampled.push((await explainBlackBox(limited, 'sampled', row, job)).explanation);
  return sampled;
}
