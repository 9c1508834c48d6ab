import type { Domain } from '../domain';
import { aiccSampler } from './bandwidth';
import type { Margin } from './coding';
import { combinedSampler, empiricalSampler, independentSampler } from './empirical';
import { gaussianSampler } from './gaussian';
import type { Sampler } from './sampler';
import { fitSpace, type Space } from './space';
import { fitTreeSampler } from './tree';

export interface Settings {
  sigma: number;
  eta: number;
  seed: number;
  checkpoint: () => Promise<void>;
}

export type FixedSamplerName =
  | 'independent'
  | 'gaussian'
  | 'copula'
  | 'empirical'
  | 'empirical-aicc'
  | 'empirical-aicc-exact'
  | 'empirical-gaussian'
  | 'empirical-copula'
  | 'tree';

/** How to fit each sampler to a domain. Those fitted from one catalog share what they have in common. */
export function catalogFor(
  domain: Domain,
  settings: Settings,
): Record<FixedSamplerName, () => Promise<Sampler>> {
  const { sigma, eta, seed, checkpoint } = settings;
  const spaces: Partial<Record<Margin, Promise<Space>>> = {};
  const spaceOf = (margin: Margin): Promise<Space> =>
    (spaces[margin] ??= fitSpace(domain, margin, checkpoint));
  const normal = async (margin: Margin): Promise<Sampler> => gaussianSampler(await spaceOf(margin));
  let weighted: Sampler | undefined;
  const empirical = async (): Promise<Sampler> =>
    (weighted ??= empiricalSampler(await spaceOf('linear'), { sigmaFor: () => Promise.resolve(sigma), eta }));
  const combined = async (margin: Margin): Promise<Sampler> =>
    combinedSampler(await spaceOf('linear'), await empirical(), await normal(margin));
  const aicc = async (exact: boolean): Promise<Sampler> =>
    aiccSampler(await spaceOf('linear'), { exact, sigma, eta, seed });

  return {
    independent: () => Promise.resolve(independentSampler(domain)),
    gaussian: () => normal('linear'),
    copula: () => normal('ranks'),
    empirical,
    'empirical-aicc': () => aicc(false),
    'empirical-aicc-exact': () => aicc(true),
    'empirical-gaussian': () => combined('linear'),
    'empirical-copula': () => combined('ranks'),
    tree: () => fitTreeSampler(domain, seed, checkpoint),
  };
}
