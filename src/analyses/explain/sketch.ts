import { Random } from '../../math/random';
import { FIRST_LOOK } from '../../protocol/results/first-look';
import type { GameName } from '../../protocol/options/game';
import { gameOf } from '../../protocol/options/game-choices';
import type { Options, Study } from '../../protocol/options/options';
import type { ExplainResult } from '../../protocol/results/results';
import { countOf } from '../../protocol/words';
import type { Job } from '../job';
import type { Loader } from '../setup/loader';
import { checkRow } from '../setup/selection';
import { SKETCH, SKETCH_SAMPLER, type Sketching, sketching } from '../sketch';
import { explainRows, isDirect, shortcutOf } from './explain';
import { type Inquiry, openInquiry } from './inquiry';
import { type Question, withPartOfBackground } from './question';

const BY_SAMPLER = { options: SKETCH_SAMPLER, words: 'a copula' };
const FITS: Partial<Record<GameName, { options: Options; words: string }>> = {
  conditional: BY_SAMPLER,
  causal: BY_SAMPLER,
  do: { options: { mechanisms: 'linear' }, words: 'linear mechanisms' },
};

const isTuned = ({ method, probabilities }: Options): boolean =>
  method === 'dynamic-banzhaf' && probabilities === undefined;

/** A question that is quick to answer, and the warning that the answer must carry. */
export interface RoughInquiry {
  inquiry: Inquiry;
  warningFor: (modelRows: number) => string;
}

/** The study's inquiry with a quick fit and a small budget. Undefined where there is no such way. */
export async function openRoughly(
  study: Study,
  loader: Loader,
  job: Job,
  modelRowsPerFeature = SKETCH.modelRowsPerFeature,
): Promise<RoughInquiry | undefined> {
  const { options } = study;
  const { method = 'auto' } = options;
  const { game } = gameOf(options, study.graph !== undefined);
  const fit = FITS[game];
  if (!isDirect(method) || method === 'shap-kl' || !(fit || game === 'marginal')) return undefined;

  const rough: Options = {
    ...options,
    ...(fit && { ...fit.options, backgroundSize: Math.min(SKETCH.rows, options.backgroundSize ?? Infinity) }),
    ...(method === 'exact' && { method: 'auto' }),
    ...(isTuned(options) && { method: 'banzhaf', objective: undefined }),
  };
  const inquiry = await openInquiry({ ...study, options: rough }, loader, job, withFewerRows);
  const { background, setup } = inquiry.question;
  const budget = background.count + modelRowsPerFeature * setup.players.length;
  // The work itself is then no slower, and a model's rows may be dear.
  if (!fit && budget >= (options.budget ?? Infinity)) return undefined;
  return {
    inquiry: { ...inquiry, options: { ...rough, budget } },
    warningFor: (modelRows) =>
      fit
        ? `${FIRST_LOOK}, from ${fit.words} fitted to ${countOf(background.count, 'row')}. The intervals do not cover that, and the values may change much.`
        : `${FIRST_LOOK}, from ${countOf(modelRows, 'model row')}${isTuned(options) ? ': plain Banzhaf values, until the probabilities are tuned' : ''}.`,
  };
}

/** The job for explaining `row`. If that takes long, `show` gets a rough explanation that says how it was made. */
export function sketchingRow(
  study: Study,
  row: number,
  loader: Loader,
  job: Job,
  show?: (result: ExplainResult, inquiry: Inquiry) => unknown,
): Sketching {
  return sketching(job, async (quiet) => {
    const rough = show && (await openRoughly(study, loader, quiet));
    if (!rough) return;
    const { inquiry, warningFor } = rough;
    checkRow(row, inquiry.question.setup.data.table);
    const result = await explainRows(inquiry, [row], quiet);
    const unsure = { exact: false, converged: false };
    const rows = [{ ...result.rows[0], ...unsure }];
    await show({ ...result, ...unsure, warnings: [warningFor(result.modelRows)], rows }, inquiry);
  });
}

/** Tells `work` that its inquiry is open, and returns that. Trees need no sketch. */
export function noteOpened(work: Sketching, inquiry: Inquiry): Inquiry {
  if (shortcutOf(inquiry)) work.dismiss();
  else work.postpone();
  return inquiry;
}

/** A new question, so that what is fitted to it takes the place of nothing that is kept. */
function withFewerRows(question: Question): Question {
  const kept = new Random(question.seed).sample(question.background.count, SKETCH.rows);
  return { ...withPartOfBackground(question, kept), shortcut: undefined };
}
