import { Random } from '../../math/random';
import { pickRows } from '../../models/rows';
import { FIRST_LOOK } from '../../protocol/first-look';
import type { GameName } from '../../protocol/game-options';
import { gameOf } from '../../protocol/games';
import type { Options, Study } from '../../protocol/options';
import { isBanzhafMethod } from '../../protocol/rank-options';
import type { ExplainResult } from '../../protocol/results';
import { countOf } from '../../protocol/words';
import type { Job } from '../job';
import type { Loader } from '../loader';
import { checkRow } from '../selection';
import { SKETCH, SKETCH_SAMPLER } from '../sketch';
import { explainRows, isDirect } from './explain';
import { type Inquiry, openInquiry } from './inquiry';
import type { Question } from './question';

const BY_SAMPLER = { options: SKETCH_SAMPLER, words: 'a copula' };
const FITS: Partial<Record<GameName, { options: Options; words: string }>> = {
  conditional: BY_SAMPLER,
  causal: BY_SAMPLER,
  do: { options: { mechanisms: 'linear' }, words: 'linear mechanisms' },
};

/** These may tune their probabilities or go through every coalition before they have any value. */
export const isLate = ({ method = 'auto' }: Options): boolean => isBanzhafMethod(method);

const isTuned = ({ method, probabilities }: Options): boolean =>
  method === 'dynamic-banzhaf' && probabilities === undefined;

/** A rough explanation that says how it was made. Undefined where there is no quick way to one. */
export async function sketchRow(
  study: Study,
  row: number,
  loader: Loader,
  job: Job,
): Promise<{ inquiry: Inquiry; result: ExplainResult } | undefined> {
  const { options } = study;
  const { method = 'auto' } = options;
  const { game } = gameOf(options, study.graph !== undefined);
  const fit = FITS[game];
  if (!isDirect(method) || method === 'shap-kl' || !(fit || (game === 'marginal' && isLate(options))))
    return undefined;

  const rough: Options = {
    ...options,
    ...fit?.options,
    ...(method === 'exact' && { method: 'auto' }),
    ...(isTuned(options) && { method: 'banzhaf', objective: undefined }),
  };
  const inquiry = await openInquiry({ ...study, options: rough }, loader, job, withFewerRows);
  const { background, setup } = inquiry.question;
  checkRow(row, setup.data.table);
  const budget = background.count + SKETCH.modelRowsPerFeature * setup.players.length;
  const result = await explainRows({ ...inquiry, options: { ...rough, budget } }, [row], job);
  const warning = fit
    ? `${FIRST_LOOK}, from ${fit.words} fitted to ${countOf(background.count, 'row')}. The intervals do not cover that, and the values may change much when the full fit is done.`
    : `${FIRST_LOOK}, from ${countOf(result.modelRows, 'model row')}${isTuned(options) ? ': plain Banzhaf values, until the probabilities are tuned' : ''}.`;
  const unsure = { exact: false, converged: false };
  const rows = [{ ...result.rows[0], ...unsure }];
  return { inquiry, result: { ...result, ...unsure, warnings: [warning], rows } };
}

/** A new question, so that what is fitted to it takes the place of nothing that is kept. */
function withFewerRows(question: Question): Question {
  const { background, backgroundPicks, backgroundScores, backgroundOrigin, seed } = question;
  const kept = new Random(seed).sample(background.count, SKETCH.rows);
  return {
    ...question,
    background: pickRows(background, kept),
    backgroundPicks: kept.map((at) => backgroundPicks[at]),
    backgroundScores: Float64Array.from(kept, (at) => backgroundScores[at]),
    backgroundOrigin: {
      ...backgroundOrigin,
      rows: kept.length,
      sampled: backgroundOrigin.sampled || kept.length < background.count,
    },
    shortcut: undefined,
  };
}
