import type { Plot } from './plot';
import type { GameDetails } from './results';

/** Something that Attrix fitted, and that the values rest on or are about. */
export interface StandIn {
  /** `Surrogate`, `Gaussian process`. */
  name: string;
  /** What it is and how well it fits rows that it has not seen, in a sentence or two. */
  description: string;
  /** The numbers of that fit, such as `rSquared`. */
  fit: Record<string, number>;
  /** Its loss curve, if it was trained in epochs. */
  curve?: Plot;
}

/** FastSHAP's intervals come from an audit against the true values. Those of the others end at what was fitted. */
export function isOfStandIn({ standIns = [] }: Pick<GameDetails, 'standIns'>): boolean {
  return standIns.some(({ name }) => !name.startsWith('FastSHAP'));
}
