import { sigmoid } from '../../math/logistic';
import type { Task } from '../../protocol/study/sources';

/** How an ensemble's scores become its predictions. */
export interface Objective {
  /** Undefined if it is used both for classes and for shares, so that only the labels can tell. */
  task: Task | undefined;
  /** What is done to each score, or to all of a row's together. Undefined for nothing. */
  link?: ((score: number) => number) | 'softmax';
  /** What a score is. */
  unit: string;
}

export const PLAIN: Objective = { task: 'regression', unit: 'prediction' };
export const LOGARITHM: Objective = { task: 'regression', link: Math.exp, unit: 'log of the prediction' };
export const LOGISTIC: Objective = { task: 'classification', link: sigmoid, unit: 'log-odds' };
export const SHARES: Objective = { ...LOGISTIC, task: undefined };
export const SOFTMAX: Objective = { task: 'classification', link: 'softmax', unit: 'score before softmax' };
