import { isKlMethod } from '../../protocol/options/kl';
import type { Options, Study } from '../../protocol/options/options';
import { type Inquiry, openInquiry } from '../explain/inquiry';
import type { Job } from '../job';
import type { Loader } from '../setup/loader';

/** Without all that belongs to another game. SHAP-KL is a method with a game of its own, so it goes too. */
export function forMarginalGame(options: Options): Options {
  return {
    ...options,
    game: 'marginal',
    method: isKlMethod(options.method) ? undefined : options.method,
    asymmetric: undefined,
    outcome: undefined,
    sampler: undefined,
    mechanisms: undefined,
    coverage: undefined,
  };
}

/** The inquiry in the marginal game, whichever the study plays elsewhere. */
export function openMarginal(study: Study, loader: Loader, job: Job): Promise<Inquiry> {
  return openInquiry({ ...study, options: forMarginalGame(study.options) }, loader, job);
}
