import type { RetrainingGame, Walk } from '../../games/retraining/retraining';

/**
 * What all players lose without each one. Each half is added to a copy of the walk before the other is searched,
 * so an incremental learner takes N log N rows in place of N².
 */
export async function leaveOneOut(
  game: RetrainingGame,
  checkpoint: () => Promise<void>,
  progress?: (share: number) => void,
): Promise<Float64Array> {
  const count = game.playerCount;
  const extended = async (walk: Walk, start: number, end: number): Promise<Walk> => {
    for (let player = start; player < end; player++) {
      walk.add(player);
      if (player % 256 === 0) await checkpoint();
    }
    return walk;
  };
  const full = await (await extended(game.walk(), 0, count)).worth();
  const losses = new Float64Array(count);
  const search = async (others: Walk, start: number, end: number): Promise<void> => {
    if (end - start === 1) {
      losses[start] = full - (await others.worth());
      return progress?.(end / count);
    }
    const middle = (start + end) >> 1;
    await search(await extended(others.copy(), middle, end), start, middle);
    await search(await extended(others, start, middle), middle, end);
  };
  await search(game.walk(), 0, count);
  return losses;
}
