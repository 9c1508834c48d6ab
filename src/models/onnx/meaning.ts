import { range, sum } from '../../math/vectors';
import type { Task } from '../../protocol/study/sources';
import type { Link } from '../links';
import type { TaskHints } from '../model';
import type { Outputs } from './outputs';

/** What the numbers that a graph gives stand for. */
export interface Meaning {
  task: Task;
  outputs: string[];
  /** The link that Attrix must apply itself, because the graph stops at raw scores. */
  missingLink?: Link;
  warnings: string[];
}

const SLACK = 1e-3;

/** Reads the meaning off the graph, the target column and `values`, the output for some real rows. */
export function findMeaning(
  name: string,
  found: Outputs,
  values: Float64Array,
  width: number,
  hints: TaskHints,
): Meaning {
  const rows = range(values.length / width)
    .map((row) => values.subarray(row * width, (row + 1) * width))
    .filter((row) => row.every(Number.isFinite));
  const within = (low: number, high: number): boolean =>
    rows.every((row) => row.every((v) => v >= low && v <= high));
  const sumsToOne = rows.every((row) => Math.abs(sum(row) - 1) < SLACK);
  const endsInSigmoid = found.scores?.link === 'sigmoid';
  const areProbabilities =
    within(-SLACK, 1 + SLACK) && (width === 1 ? !found.isUnbounded : sumsToOne || endsInSigmoid);

  const guess = (): Task => {
    if (found.labels && (width > 1 || found.labels.length === 2)) return 'classification';
    if (found.isRegressor || hints.labels === 'continuous') return 'regression';
    if (width > 1 || (endsInSigmoid && areProbabilities)) return 'classification';
    // A network that ends in a weighted sum, with a target of two values, has nearly always learned a logit.
    return hints.labels === 'binary' && found.isUnbounded ? 'classification' : 'regression';
  };
  const task = hints.task ?? guess();
  if (task === 'regression') {
    return { task, outputs: width === 1 ? ['prediction'] : range(width).map(String), warnings: [] };
  }

  const classCount = Math.max(2, width);
  const outputs = found.labels?.length === classCount ? found.labels : range(classCount).map(String);
  if (areProbabilities) return { task, outputs, warnings: [] };
  // Converters write one margin as -s and s, whose softmax would double it.
  const isOneMargin =
    width === 1 || (width === 2 && found.labels && rows.every(([first, second]) => first === -second));
  const missingLink = isOneMargin ? 'sigmoid' : 'softmax';
  const isKnown = hints.task !== undefined || found.labels !== undefined || found.scores !== undefined;
  const warning =
    `${name} gives raw scores, so probabilities come from a ${missingLink}.` +
    (isKnown ? '' : ' If it is no classifier, set the task to regression.');
  return { task, outputs, missingLink, warnings: [warning] };
}
