import { countHolding, spectrumOf } from '../../../estimators/harsanyi/spectrum';
import { centreOf } from '../../../games/centre';
import type { Game } from '../../../games/game';
import { marginalGame } from '../../../games/marginal';
import { sum } from '../../../math/vectors';
import type { Rows } from '../../../models/rows';
import { byMagnitude } from '../../../protocol/wording/describe';
import { InputError } from '../../../protocol/errors';
import { type RowSpectrum, SALIENT_SHARE, type SpectrumResult } from '../../../protocol/results/harsanyi';
import { DEFAULTS } from '../../../protocol/options/options';
import { countOf } from '../../../protocol/words';
import type { Inquiry } from '../../explain/inquiry';
import { summariseInquiry } from '../../explain/result';
import { domainOf } from '../../explain/rules/rules';
import type { Job } from '../../job';
import { choosePlayers, namesOf } from './players';

const MOST = { players: 16, strengths: 1000, named: 50 };

/** Every Harsanyi interaction of the model itself, for each row against one reference point. */
export async function findSpectra(inquiry: Inquiry, rows: number[], job: Job): Promise<SpectrumResult> {
  const { question, options } = inquiry;
  const { setup, scorer, owners } = question;
  const playerCount = setup.players.length;
  const chosen = options.players && choosePlayers(setup, options.players);
  const room = (options.budget ?? DEFAULTS.budget) - question.background.count - playerCount - 2;
  const seats = Math.min(MOST.players, Math.floor(Math.log2(Math.max(1, room))));
  if (seats < (chosen?.length ?? 1)) throw tooMany(chosen?.length ?? 1, seats);

  let modelRows = question.background.count;
  const score = async (mixed: Rows): Promise<Float64Array> => {
    modelRows += mixed.count;
    const scores = await scorer.score(mixed);
    if (scores.every(Number.isFinite)) return scores;
    throw new InputError(
      `${setup.model.name} gives no number when a row of ${setup.data.table.name} is mixed with the reference point. ` +
        'Group the columns that only make sense together.',
    );
  };
  const domain = domainOf(question);
  const cells = centreOf(domain.rows, domain.kinds, domain.players);
  const background = { count: 1, width: cells.length, cells };
  const inputs = { score, owners, playerCount, background, backgroundScores: await score(background) };

  const spectra: RowSpectrum[] = [];
  for (const row of rows) {
    job.progress(spectra.length, rows.length);
    const game = await marginalGame(inputs, setup.data.rows([row]));
    const active = game.activePlayers(0);
    const players =
      chosen?.filter((player) => active.includes(player)) ?? (await leadingOf(game, active, seats));
    const spectrum = await spectrumOf(game, players, MOST.named, job.checkpoint);
    const { baseline, strengths, runningTotals } = spectrum;
    const salient = countHolding(spectrum, SALIENT_SHARE);
    const total = sum(strengths) || 1;
    spectra.push({
      row,
      prediction: game.full[0],
      baseline,
      players: namesOf(setup, players),
      held: namesOf(
        setup,
        active.filter((player) => !players.includes(player)),
      ),
      count: strengths.length,
      salient,
      remainder: salient === 0 ? 0 : runningTotals[strengths.length - 1] - runningTotals[salient - 1],
      strengths: Array.from(strengths.subarray(0, MOST.strengths)),
      byOrder: spectrum.byOrder.map((strength) => strength / total),
      interactions: spectrum.strongest.map(({ players: field, value }) => ({
        features: namesOf(setup, field),
        value,
      })),
    });
  }
  const summary = summariseInquiry(inquiry);
  const isCut = !chosen && spectra.some(({ held }) => held.length > 0);
  const cut =
    `Every coalition can be tried for only ${countOf(seats, 'feature')}. Those whose absence moves the prediction ` +
    "most were taken, and the others kept the row's values. Name your own with --players.";
  return {
    analysis: 'spectrum',
    ...summary,
    warnings: [...summary.warnings, ...(isCut ? [cut] : [])],
    background: { ...summary.background, centred: true },
    modelRows,
    rows: spectra,
  };
}

/** At most `seats` of the players: those whose absence alone changes the worth most. */
async function leadingOf(game: Game, players: number[], seats: number): Promise<number[]> {
  if (players.length <= seats) return players;
  const count = players.length;
  const members = new Uint8Array(count * game.playerCount).fill(1);
  players.forEach((player, at) => (members[at * game.playerCount + player] = 0));
  const worths = await game.evaluate({ count, members, parts: new Int32Array(count) });
  const places = byMagnitude(Array.from(worths, (worth) => worth - game.full[0])).slice(0, seats);
  return players.filter((_, at) => places.includes(at));
}

function tooMany(count: number, seats: number): InputError {
  return new InputError(
    count > MOST.players
      ? `The spectrum takes at most ${MOST.players} features, and ${count} are chosen. Choose fewer.`
      : `The budget covers the spectrum of ${countOf(seats, 'feature')}, and not of ${count}. Raise it.`,
  );
}
