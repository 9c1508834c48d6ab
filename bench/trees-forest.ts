import type { Figure } from './support/figure';
import type { Folders } from './support/peers';
import { compare, type Race, runAttrix, runPeer, setUpRace } from './support/tree-race';
import { timeAlone } from './trees';

export const setUpForest = (folders: Folders): Race => setUpRace(folders, 'forest', 1000, 100);

/** A fully grown forest of 20 trees on California: 1,000 rows against 100. Woodelf is in `trees-forest-woodelf`. */
export async function run(folders: Folders): Promise<Figure[]> {
  const race = setUpForest(folders);
  const own = await runAttrix(race);
  const peers = (['shap', 'shapiq'] as const).map((who) => runPeer(who, race, { rows: 250, repeats: 2 }));
  return [...peers.flatMap((peer) => compare(own, peer, 2)), ...(await timeAlone(race))];
}
