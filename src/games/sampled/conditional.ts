import { range } from '../../math/vectors';
import { type SampledGame, sampledGame, type Step } from './draws';
import type { Play } from '../domain';
import type { Sampler } from '../samplers/sampler';

/** A coalition is worth the mean prediction among rows that share its values with the explained row. */
export function conditionalGame(
  sampler: Sampler,
  checkpoint?: () => Promise<void>,
): (play: Play) => Promise<SampledGame> {
  const players = range(sampler.domain.players.length);
  const stepsFor = (members: Uint8Array): Step[] => {
    const known = players.filter((player) => members[player]);
    return [{ known, wanted: players.filter((player) => !members[player]), stream: 0 }];
  };
  return (play) => sampledGame(sampler, play, stepsFor, checkpoint);
}
