import type { Figure } from './support/figure';
import type { Folders } from './support/peers';
import { compare, runAttrix, runPeer, setUpRace } from './support/tree-race';

/** Path-dependent values of 10,000 rows, for XGBoost on California with 100 trees of depth 6. */
export async function run(folders: Folders): Promise<Figure[]> {
  const race = setUpRace(folders, 'depth-6', 10_000);
  const own = await runAttrix(race);
  return [runPeer('XGBoost', race), runPeer('Woodelf', race)].flatMap((peer) => compare(own, peer, 4));
}
