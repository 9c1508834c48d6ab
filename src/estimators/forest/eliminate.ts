import { pickColumns } from '../../learn/columns';
import { addPredictions } from '../../learn/trees/tree';
import { makeFolds } from '../../math/folds';
import { meanScore, ratio, type Score } from '../../math/metrics';
import { Random } from '../../math/random';
import { range } from '../../math/vectors';
import { pickRows } from '../../models/rows';
import { type ForestTable, OutOfBag, varianceOf } from './out-of-bag';

export interface EliminationPlan {
  treeCount: number;
  foldCount: number;
  seed: number;
  /** Awaited after each tree. */
  advance: (done: number, total: number) => Promise<void>;
}

export interface Elimination {
  /** The players, from the first dropped to the last left. */
  order: number[];
  /** For each player, its Sobol-MDA among those that were left when it was dropped. */
  scores: Score[];
  /** For each number of players left, falling, the cross-validated share of the variance unexplained. */
  curve: { size: number; error: Score }[];
}

/** Near-duplicates all score zero, so players go one at a time, at least once they are this few. */
export const MOST_SINGLY = 30;
/** Until then, each step keeps this share. */
const KEPT_SHARE = 0.8;

/**
 * Recursive elimination: fit a forest, drop its lowest Sobol-MDA, and repeat. The choice makes out-of-bag
 * errors optimistic, so the curve comes from doing all of it again within each fold.
 */
export async function eliminate(table: ForestTable, plan: EliminationPlan): Promise<Elimination> {
  const { rows, targets, playerCount } = table;
  const { treeCount, foldCount, seed } = plan;
  const sizes = sizesFrom(playerCount);
  const losses = sizes.map(() => new Float64Array(rows.count));
  const all = range(rows.count);
  let done = 0;

  const run = async (training: number[], heldOut: number[]): Promise<Omit<Elimination, 'curve'>> => {
    const [order, scores]: [number[], Score[]] = [[], []];
    let kept = range(playerCount);
    for (const step of sizes.keys()) {
      const columns = range(rows.width).filter((column) => kept.includes(table.owners[column]));
      const smaller = {
        rows: pickColumns(rows, columns, training),
        categorical: columns.map((column) => table.categorical[column]),
        owners: Int32Array.from(columns, (column) => kept.indexOf(table.owners[column])),
        playerCount: kept.length,
        targets: pickRows(targets, training),
      };
      const forest = new OutOfBag(smaller, { treeCount, seed, projects: true });
      const unseen = pickColumns(rows, columns, heldOut);
      const totals = new Float64Array(heldOut.length * targets.width);
      for (const tree of forest.grow()) {
        addPredictions([tree], unseen, totals);
        await plan.advance(++done, (foldCount + 1) * sizes.length * treeCount);
      }
      pickRows(targets, heldOut).cells.forEach((target, at) => {
        losses[step][heldOut[Math.floor(at / targets.width)]] += (totals[at] / treeCount - target) ** 2;
      });
      forest.sobolMda().forEach((score, at) => (scores[kept[at]] = score));
      const rising = kept.toSorted((a, b) => scores[a].value - scores[b].value);
      order.push(...rising.slice(0, kept.length - (sizes[step + 1] ?? 0)));
      kept = kept.filter((player) => !order.includes(player));
    }
    return { order, scores };
  };

  for (const { training, heldOut } of makeFolds(rows.count, foldCount, new Random(seed)))
    await run(training, heldOut);
  const variance = varianceOf(targets, all);
  const curve = sizes.map((size, step) => ({ size, error: ratio(meanScore(losses[step]), variance) }));
  return { ...(await run(all, [])), curve };
}

function sizesFrom(size: number): number[] {
  if (size === 0) return [];
  const next = size > MOST_SINGLY ? Math.max(MOST_SINGLY, Math.floor(KEPT_SHARE * size)) : size - 1;
  return [size, ...sizesFrom(next)];
}
