import { isKlMethod } from '../../protocol/kl-options';
import type { Options } from '../../protocol/options';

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
