import type { NodeFit, StructuralModel } from '../../causal/structural/model';
import { fitOutcome, type Outcome } from '../../causal/structural/outcome';
import type { Rows } from '../../models/rows';
import { doGames, type DoOptions, type Savings } from './do';
import type { Play } from '../domain';
import type { Game } from '../game';

export interface OutcomeGames {
  /** A `GameMaker` that scores rows by the fitted regression, whatever model it is given. */
  makeGame: (play: Omit<Play, 'baseline' | 'score'>) => Promise<Game>;
  savings: Savings;
  /** The regression: the expected outcome given its parents. */
  score: Play['score'];
  fit: NodeFit;
  /** The share of the noise in a row's outcome. With the players' values it sums to the outcome less its mean. */
  noiseOf: (row: Rows, outcome: number) => number;
}

/** Explains an observed outcome instead of a model, supposing that its noise is additive (Theorem 4.8). */
export async function outcomeGames(
  model: StructuralModel,
  outcome: Outcome,
  options: Omit<DoOptions, 'reads'> = {},
): Promise<OutcomeGames> {
  const { makeGame, savings } = doGames(model, { ...options, reads: outcome.parents });
  const { predict, fit } = await fitOutcome(model, outcome);
  const score: Play['score'] = (rows) => Promise.resolve(predict(rows));
  return {
    makeGame: (play) => makeGame({ ...play, score }),
    savings,
    score,
    fit,
    noiseOf: (row, value) => value - predict(row)[0],
  };
}
