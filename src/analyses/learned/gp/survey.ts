import { foldedMean } from '../../../estimators/gp/summaries';
import { meanScore, standardErrorOf } from '../../../math/metrics';
import { Random } from '../../../math/random';
import { indexOfLargest, mean } from '../../../math/vectors';
import { InputError } from '../../../protocol/errors';
import { choiceOf, gameOf } from '../../../protocol/options/game-choices';
import type { BelievedRow, FoldedImportance, ShiftCheck } from '../../../protocol/results/gp';
import { GP_DEFAULTS } from '../../../protocol/options/gp';
import { DRAWN_DEFAULTS, type Study } from '../../../protocol/options/options';
import { listOf, quote } from '../../../protocol/words';
import { type Inquiry, openInquiry } from '../../explain/inquiry';
import type { Job } from '../../job';
import type { Loader } from '../../setup/loader';
import { checkRow, selectRows } from '../../setup/selection';
import { forMarginalGame } from '../marginal';
import type { Believer } from './believer';
import { believeRow, methodOf } from './explain';
import { Keeper } from './keep';
import { checkShift } from './shift';

/** What a method says of many rows. It does not depend on the row in focus. */
export interface Survey {
  rows: BelievedRow[];
  importance: FoldedImportance;
  shift?: ShiftCheck;
  warnings: string[];
}

const surveys = new Keeper<BelievedRow[]>(6);
const shifts = new Keeper<ShiftCheck | undefined>(6);

/** A study's inquiry in one of the two games that a process plays, whatever its graph and its sampler. */
export async function openProcessInquiry(study: Study, loader: Loader, job: Job): Promise<Inquiry> {
  const { backgroundSize, otherRow, shiftFeature } = study.options;
  const wanted = gameOf(study.options, study.graph !== undefined);
  const game = wanted.game === 'conditional' ? wanted.game : 'marginal';
  const options = {
    ...forMarginalGame(study.options),
    backgroundSize: backgroundSize ?? (game === 'marginal' ? undefined : DRAWN_DEFAULTS.backgroundSize),
  };
  const inquiry = await openInquiry({ ...study, graph: undefined, options }, loader, job);
  const { data, players } = inquiry.question.setup;
  if (otherRow !== undefined) checkRow(otherRow, data.table);
  const names = players.map(({ name }) => name);
  if (shiftFeature !== undefined && !names.includes(shiftFeature)) {
    throw new InputError(
      `${data.table.name} has no feature ${quote(shiftFeature)} to split by. Choose one of ${listOf(names)}.`,
    );
  }
  const swap = `A Gaussian process has no ${choiceOf(wanted).title} values, so these are ${game} ones.`;
  const warnings = [...inquiry.warnings, ...(wanted.game !== game || wanted.asymmetric ? [swap] : [])];
  return { ...inquiry, game, options: { ...options, game }, warnings };
}

export async function survey(inquiry: Inquiry, believer: Believer, job: Job): Promise<Survey> {
  const { question, game, options } = inquiry;
  const { data, players } = question.setup;
  const picks =
    options.rows === undefined
      ? new Random(question.seed, 7).sample(data.table.rowCount, GP_DEFAULTS.rows)
      : selectRows(options.rows, data.table);
  const gameKey = [game, question.background.count, options.coalitions, options.pinned];
  const key = [gameKey, methodOf(inquiry), believer.standIns, options.tolerance, options.rows];
  const rows = await surveys.get(believer.fitted, key, job, async (own) => {
    const believed = [];
    for (const row of picks)
      own.progress(believed.push(await believeRow(inquiry, believer, row, own)), picks.length);
    return believed;
  });

  const importance = foldImportance(rows);
  const named = players.findIndex(({ name }) => name === options.shiftFeature);
  const player = named >= 0 ? named : indexOfLargest(importance.values);
  const shift = await shifts.get(believer.fitted, [gameKey, player], job, (own) =>
    checkShift(inquiry, believer, player, own),
  );
  const skipped = `There is no shift check, since nearly all rows fall on one side of ${quote(players[player].name)}. Choose another shift feature.`;
  return { rows, importance, shift, warnings: shift ? [] : [skipped] };
}

function foldImportance(rows: BelievedRow[]): FoldedImportance {
  const scores = rows[0].values.map((_, feature) =>
    meanScore(Float64Array.from(rows, (row) => foldedMean(row.values[feature], row.standardErrors[feature]))),
  );
  return {
    values: scores.map(({ value }) => value),
    standardErrors: scores.map((score) => (rows.length > 1 ? standardErrorOf(score) : 0)),
    plain: scores.map((_, feature) => mean(rows.map(({ values }) => Math.abs(values[feature])))),
  };
}
