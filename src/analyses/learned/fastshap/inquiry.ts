import type { FastShapGame } from '../../../protocol/options/fastshap';
import type { Study } from '../../../protocol/options/options';
import { type Inquiry, openInquiry } from '../../explain/inquiry';
import type { Job } from '../../job';
import type { Loader } from '../../setup/loader';

/** SHAP-KL is a method with a game of its own, whose values must not pass for the true ones here. */
export const withoutMethod = (study: Study): Study => ({
  ...study,
  options: { ...study.options, method: undefined },
});

/** Opens the study's inquiry in another game, with all orders. */
export function inquiryIn(study: Study, loader: Loader): (game: FastShapGame, job: Job) => Promise<Inquiry> {
  return (game, job) =>
    openInquiry(
      withoutMethod({ ...study, options: { ...study.options, game, asymmetric: false, outcome: undefined } }),
      loader,
      job,
    );
}
