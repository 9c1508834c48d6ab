import { DRAWN_DEFAULTS, type Options } from '../../../protocol/options/options';
import { SAGE_DEFAULTS } from '../../../protocol/options/sage';
import { type Inquiry, openInquiry } from '../../explain/inquiry';
import { graphOver } from '../../graph/features';
import type { Assignment } from '../method';
import { fitFolds, type Folds } from './folds';

export function isNormalSampler(name: Options['sampler']): boolean {
  return name === 'gaussian' || name === 'copula';
}

/** Asked as a marginal question, which fits nothing: the samplers are fitted fold by fold afterwards. */
export function openBackground(
  { study, loader, job }: Assignment,
  isMarginal: boolean,
  sampler: Options['sampler'],
): Promise<Inquiry> {
  const drawnSize = isNormalSampler(sampler)
    ? 2 * DRAWN_DEFAULTS.normalBackgroundSize
    : DRAWN_DEFAULTS.backgroundSize;
  const options: Options = {
    ...study.options,
    game: 'marginal',
    outcome: undefined,
    sampler: isMarginal ? sampler : undefined,
    scale: 'output',
    backgroundSize: study.options.backgroundSize ?? (isMarginal ? SAGE_DEFAULTS.backgroundSize : drawnSize),
  };
  return openInquiry({ ...study, options }, loader, job);
}

/**
 * Samplers are compared on few rows. If a normal one wins, it is fitted again to as many as if it had been named:
 * that is cheap, and no interval covers the error of the fit.
 */
export async function fitBackground(
  assignment: Assignment,
  first: Inquiry,
): Promise<{ inquiry: Inquiry; folds: Folds }> {
  const { options } = assignment.study;
  const { setup, backgroundOrigin } = first.question;
  const causes = first.graph && graphOver(first.graph, setup.players, setup.data.columns);
  const folds = await fitFolds(first.question, causes, options, assignment.job);
  const [{ name, comparison }] = folds.samplers;
  const mayGrow = backgroundOrigin.sampled && options.backgroundSize === undefined;
  if (!comparison || !mayGrow || !isNormalSampler(name)) return { inquiry: first, folds };

  const inquiry = await openBackground(assignment, false, name);
  const refitted = await fitFolds(inquiry.question, causes, { ...options, sampler: name }, assignment.job);
  const samplers = refitted.samplers.map((sampler) => ({ ...sampler, comparison }));
  return { inquiry, folds: { ...refitted, samplers } };
}
