import { knnShapleySums } from '../../../estimators/rows/knn-shapley';
import { countOf } from '../../../protocol/words';
import type { Valuer } from './method';

/** The values rest on all validation rows. Those set aside for the test are summed apart, at no further cost. */
export const valueByNeighbours: Valuer = async ({ valuation, standIn: { lesson }, job }) => {
  const { validation, test, wholeValidation, task } = valuation;
  const total = wholeValidation.numbers.length;
  let done = 0;
  const onRows = (count: number): void => job.progress((done += count), total);
  const untested = await knnShapleySums(lesson, validation, onRows);
  const tested = done < total ? await knnShapleySums(lesson, test, onRows) : undefined;
  const match =
    task === 'classification'
      ? "the share of a validation row's nearest rows that have its label"
      : "how close the labels of a validation row's nearest rows are to its own, from 0 to 1";
  return {
    title: 'KNN-Shapley',
    unit: 'neighbour agreement',
    values: untested.map((sum, row) => (sum + (tested?.[row] ?? 0)) / total),
    untestedValues: tested && untested,
    standardErrors: new Float64Array(untested.length),
    exact: true,
    converged: true,
    refits: 0,
    findings: [],
    facts: {
      Method: `KNN-Shapley, exact for all ${countOf(total, 'validation row')}. Neighbour agreement is ${match}.`,
    },
    plots: [],
    warnings: [],
  };
};
