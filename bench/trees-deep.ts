import type { Figure } from './support/figure';
import type { Folders } from './support/peers';
import { setUpRace } from './support/tree-race';
import { raceBoosted } from './trees';

/** XGBoost's log-odds on Adult with category codes, 100 trees of depth 10: 10,000 rows against a background of 1,000. */
export async function run(folders: Folders): Promise<Figure[]> {
  return raceBoosted(setUpRace(folders, 'depth-10', 10_000, 1000));
}
