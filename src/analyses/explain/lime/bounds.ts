import {
  log10BinomialSamples,
  log10LimeSamples,
  log10MeanWeight,
  log10UniformSamples,
} from '../../../estimators/lime/bounds';
import type { LimeMethod } from '../../../protocol/options/lime';
import type { LocalFit } from '../../../protocol/results/local-fit';
import { BOUND_GUARANTEE } from '../../../protocol/wording/sample-size';

/** What the GLIME paper's theorems say of a fit. They need bounded codes, which Gaussian and Laplace noise are not. */
export function boundsOf(
  method: LimeMethod,
  { units, width, candidates }: LocalFit,
): Pick<LocalFit, 'log10SampleBound' | 'log10BinomialBound' | 'log10MeanWeight'> {
  const isUniform = method === 'glime-uniform' || candidates?.[0].noise === 'uniform';
  const playerCount = units.filter((unit) => unit === (isUniform ? 'slope' : 'presence')).length;
  if (playerCount === 0 || width === undefined) return {};
  const guarantee = { ...BOUND_GUARANTEE, playerCount };
  if (isUniform) return { log10SampleBound: log10UniformSamples(guarantee, width) };
  if (method !== 'lime') return { log10SampleBound: log10BinomialSamples(guarantee, width) };
  return {
    log10SampleBound: log10LimeSamples(guarantee, width),
    log10BinomialBound: log10BinomialSamples(guarantee, width),
    log10MeanWeight: log10MeanWeight(playerCount, width),
  };
}
