import { interactionError, type Interactions, type Question } from '../../estimators/interactions/estimate';
import { enumeratedInteractions, sampledInteractions } from '../../estimators/interactions/sampled';
import { structuralInteractions } from '../../estimators/structural';
import { mean } from '../../math/vectors';
import { evaluateStructure } from '../../models/structure';
import type { Inquiry } from '../explain/inquiry';
import { exactBudget, playRow } from '../explain/row-game';
import type { Shortcut } from '../explain/shortcut';
import type { Job } from '../job';
import { inChunks } from '../setup/selection';

/** One row's interactions, as an estimator gives them. */
export interface Finding {
  row: number;
  prediction: number;
  baseline: number;
  estimate: Interactions;
  converged: boolean;
  /** Rows sent to the model. */
  sent: number;
  /** Set when the budget reached only this many background rows. */
  backgroundUsed?: number;
}

/** The trees take as many rows at once as have this many values, within limits. */
const CHUNK = { values: 200_000, mostRows: 2048 };

/** From the model's predictions alone, in any game. `report` gets the interim estimates. */
export function findByGame(
  inquiry: Inquiry,
  asked: Question,
  row: number,
  job: Job,
  report?: (interim: Finding) => void,
): Promise<Finding> {
  const { method, coalitionSizes: sizes, warmUp } = inquiry.options;
  const estimator = method === 'exact' ? enumeratedInteractions : sampledInteractions;
  return playRow(
    inquiry,
    row,
    job,
    async ({ game, control, tolerance, sent }) => {
      const toFinding = (estimate: Interactions): Finding => ({
        row,
        prediction: game.full[0],
        baseline: mean(game.empty),
        estimate,
        converged: interactionError(estimate, asked.subsets) <= tolerance,
        sent: sent(),
        backgroundUsed: game.drawn ? undefined : estimate.partsUsed,
      });
      const watched = {
        ...control,
        report: report && ((interim: Interactions) => report(toFinding(interim))),
      };
      return toFinding(await estimator(game, asked, watched, { sizes, warmUp }));
    },
    method === 'exact' ? exactBudget : undefined,
  );
}

/** From the model's trees and linear terms, which have been checked against the runtime. */
export async function* findByShortcut(
  { setup, background, backgroundScores }: Inquiry['question'],
  { structure, owners }: Shortcut,
  { subsets, indices }: Question,
  rows: number[],
  job: Job,
): AsyncGenerator<Finding> {
  const { count } = subsets;
  const reference = { count: background.count, signals: await structure.readSignals(background) };
  const finders = indices.map((index) =>
    structuralInteractions(structure, owners, reference, subsets, index),
  );
  const standardErrors = new Float64Array(indices.length * count);
  const baseline = mean(backgroundScores);
  for (const chunk of inChunks(rows, Math.min(CHUNK.mostRows, Math.ceil(CHUNK.values / count)))) {
    const signals = await structure.readSignals(setup.data.rows(chunk));
    const byIndex: Float64Array[] = [];
    for (const find of finders) byIndex.push(await find({ count: chunk.length, signals }, job.checkpoint));
    for (const [at, row] of chunk.entries()) {
      const values = new Float64Array(standardErrors.length);
      byIndex.forEach((totals, position) =>
        values.set(totals.subarray(at * count, (at + 1) * count), position * count),
      );
      const estimate = { values, standardErrors, exact: true, evaluations: 0, emptyShare: 0 };
      yield {
        row,
        prediction: evaluateStructure(structure, signals, at),
        baseline,
        estimate,
        converged: true,
        sent: 0,
      };
      await job.checkpoint();
    }
  }
}
