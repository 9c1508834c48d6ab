import type { Norm } from '../../protocol/options/lime';
import { BudgetTooSmall } from '../estimate';
import { axesOf, type Site } from './axes';
import { ballNeighbourhood, BALLS } from './balls';
import { type Fidelity, fidelityOn } from './fidelity';
import type { LocalControl } from './local';
import { gather, mostBlocks, variedPlayers } from './neighbourhood';
import { type Noise, noiseGlime, NOISES } from './noise';
import type { FitOptions, LocalEstimate } from './surrogate';

export interface Candidate extends Fidelity {
  noise: Noise;
  width: number;
  estimate: LocalEstimate;
}

export interface SamplerChoice {
  /** The most faithful first, and collapsed ones last. */
  candidates: Candidate[];
  evaluations: number;
}

/** Widths to try, in standard deviations of a coordinate within the ball. */
const WIDTH_FACTORS = [0.5, 1, 2];

/** Fits each sampler at each width on an equal share of the budget, and scores all on the same fresh points. */
export async function chooseSampler(
  site: Site,
  { radius, norm = 'l2' }: { radius: number; norm?: Norm },
  control: LocalControl,
  options: FitOptions = {},
): Promise<SamplerChoice> {
  const ball = ballNeighbourhood(site, radius, norm);
  const spread = radius * BALLS[norm].spread(variedPlayers(ball.units).length);
  const settings = (Object.keys(NOISES) as Noise[]).flatMap((noise) =>
    WIDTH_FACTORS.map((factor) => ({ noise, width: factor * spread })),
  );
  const shares = settings.length + 1;
  const needed = shares * 2 * (axesOf(site).length + 2);
  if (!(control.budget >= needed)) throw new BudgetTooSmall(needed);

  const budget = Math.floor(control.budget / shares);
  const points = await gather(ball, mostBlocks(ball, budget), control);
  const candidates: Candidate[] = [];
  let evaluations = points.scores.length;
  for (const { noise, width } of settings) {
    const estimate = await noiseGlime(
      site,
      noise,
      { ...control, budget, report: undefined },
      { ...options, width },
    );
    evaluations += estimate.evaluations;
    candidates.push({ noise, width, estimate, ...fidelityOn(ball, points, estimate, site.prediction) });
    candidates.sort(
      (a, b) => +a.estimate.collapsed - +b.estimate.collapsed || a.meanSquaredError - b.meanSquaredError,
    );
    control.report?.({ ...candidates[0].estimate, evaluations });
  }
  return { candidates, evaluations };
}
