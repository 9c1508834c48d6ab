import type { Game } from '../../games/game';
import { Moments } from '../../math/moments';
import type { Control, Estimate } from '../estimate';

interface Walking {
  levels: number;
  /** A walk is abandoned once its coalition is worth more than this. */
  enough: number;
}

/**
 * FedOwen's masked walks, as printed. At each level q, players join with probability q and in random order. What
 * truncation saves goes to further walks. The result is biased: those left out earn nothing, and ranks can flip.
 */
export async function owenWalks(
  game: Game,
  control: Control,
  { levels, enough }: Walking,
): Promise<Estimate> {
  const { budget, random, checkpoint } = control;
  const cycles = new Moments(game.playerCount);
  let evaluations = 0;
  do {
    const credits = new Float64Array(game.playerCount);
    for (let level = 1; level <= levels; level++) {
      const part = random.below(game.partCount);
      const joining = random.shuffle(game.activePlayers(part).filter(() => random.next() < level / levels));
      const coalition = { count: 1, members: new Uint8Array(game.playerCount), parts: Int32Array.of(part) };
      let before = game.empty[part];
      for (const player of joining) {
        coalition.members[player] = 1;
        const [worth] = await game.evaluate(coalition);
        evaluations++;
        credits[player] += (worth - before) / levels;
        before = worth;
        if (worth > enough) break;
      }
    }
    cycles.add(credits);
    await checkpoint();
  } while (cycles.count < 2 || Math.max(evaluations, cycles.count) < budget);
  return { ...cycles.estimate(), exact: false, evaluations };
}
