import type { Refit, Split } from '../../../estimators/warm-start/refitter';
import type { Estimator } from '../../../models/model';
import { pickRows, type Rows } from '../../../models/rows';
import { ownEstimator } from '../../setup/own-estimator';
import type { Examples } from '../examples';
import type { Assignment } from '../method';
import { fillerFor } from './trial';

/** From the setup that the examples were coded in. */
export async function estimatorOf({ study, loader }: Assignment): Promise<Estimator> {
  if (study.model === undefined) return ownEstimator(undefined);
  return ownEstimator(
    await loader.setupFor({ ...study, background: study.train }, await loader.graph(study)),
  );
}

/** A pipeline names its columns, so a removed one stays, with the same value in every row. */
export function ownRetrainer(
  estimator: Estimator,
  examples: Examples,
  { fitting, validation, test }: Split,
  { seed, checkpoint }: { seed: number; checkpoint: () => Promise<void> },
): { refit(removed: number[]): Promise<Refit> } {
  const filler = fillerFor(examples);
  const known = [...fitting, ...validation];
  const labels = Float64Array.from(known, (row) => examples.labels[row]);
  return {
    async refit(removed) {
      await checkpoint();
      const masked = (picks: number[]): Rows => {
        const rows = pickRows(examples.rows, picks);
        for (const slot of removed) {
          for (let at = slot; at < rows.cells.length; at += rows.width) rows.cells[at] = filler[slot];
        }
        return rows;
      };
      const task = { training: masked(known), labels, queries: masked(test), outputs: examples.width, seed };
      return { predictions: await estimator.refit(task), rounds: 0, converged: true };
    },
  };
}
