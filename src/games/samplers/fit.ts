import { InputError } from '../../protocol/errors';
import { countOf, listOf, quote } from '../../protocol/words';
import type { Domain, Play } from '../domain';
import { catalogFor, type FixedSamplerName, type Settings } from './catalog';
import { compareSamplers, type Comparison } from './compare';
import type { Sampler } from './sampler';

export type SamplerName = FixedSamplerName | 'auto';

export interface SamplerOptions {
  /** The empirical samplers' bandwidth. */
  sigma?: number;
  /** The share of the empirical weight to keep. */
  eta?: number;
  seed?: number;
  /** The model, which `auto` needs. */
  score?: Play['score'];
  checkpoint?: () => Promise<void>;
}

export interface FittedSampler extends Sampler {
  /** The sampler asked for, or the one that `auto` chose. */
  name: FixedSamplerName;
  /** Why `auto` chose it. */
  comparison?: Comparison;
}

export async function fitSampler(
  name: SamplerName,
  domain: Domain,
  options: SamplerOptions = {},
): Promise<FittedSampler> {
  const settings = settingsOf(options);
  const catalog = catalogFor(domain, settings);
  if (name !== 'auto' && !Object.hasOwn(catalog, name)) {
    const names = listOf(['auto', ...Object.keys(catalog)]);
    throw new InputError(`There is no sampler ${quote(name)}. Choose among ${names}.`);
  }
  if (domain.rows.count < 2) {
    throw new InputError(
      `Dependence cannot be learned from ${countOf(domain.rows.count, 'reference row')}. Give a larger background.`,
    );
  }
  if (name !== 'auto') return { ...(await catalog[name]()), name };
  if (!options.score) throw new InputError('The sampler "auto" needs a model. Give one, or name a sampler.');
  const comparison = await compareSamplers(domain, options.score, settings);
  const chosen = choose(comparison, domain);
  return { ...(await catalog[chosen]()), name: chosen, comparison };
}

/**
 * The least error wins, unless a steadier sampler is within a standard error of it. The empirical samplers
 * are right on average, but for any one row they may rest on a handful of neighbours, so they must win by two.
 */
function choose({ candidates }: Comparison, { kinds }: Domain): FixedSamplerName {
  const steady: FixedSamplerName[] = kinds.includes('category')
    ? ['tree', 'copula', 'gaussian']
    : ['gaussian', 'copula', 'tree'];
  const within = (errors: number): FixedSamplerName | undefined =>
    steady.find((name) =>
      candidates.some((one) => one.name === name && one.excess <= errors * one.excessStandardError),
    );
  const [best] = candidates;
  return within(1) ?? (best.name.startsWith('empirical') ? within(2) : undefined) ?? best.name;
}

function settingsOf(options: SamplerOptions): Settings {
  const { sigma = 0.1, eta = 0.9, seed = 0, checkpoint = () => Promise.resolve() } = options;
  if (!(sigma ** 2 > 0 && sigma > 0))
    throw new InputError(`The bandwidth sigma is ${sigma}. Give a number above 0, such as 0.1.`);
  if (!(eta > 0 && eta <= 1))
    throw new InputError(`The share of weight eta is ${eta}. Give a number above 0 and at most 1.`);
  return { sigma, eta, seed, checkpoint };
}
