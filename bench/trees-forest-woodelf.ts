import type { Figure } from './support/figure';
import type { Folders } from './support/peers';
import { compare, runAttrix, runPeer } from './support/tree-race';
import { setUpForest } from './trees-forest';

/** Apart from the other peers, since Woodelf takes minutes on a fully grown forest however few the rows. */
export async function run(folders: Folders): Promise<Figure[]> {
  const race = setUpForest(folders);
  return compare(await runAttrix(race), runPeer('Woodelf', race, { repeats: 1 }), 2);
}
