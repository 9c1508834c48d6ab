import { Matrix } from 'ml-matrix';
import { sigmoid, softplus } from '../../math/logistic';
import { type Observed, tiedGroups } from './outcome';

/** A log-likelihood and its slope at some linear predictors, one for each row. */
export interface Evaluation {
  value: number;
  slopes: Float64Array;
  /** Minus the second derivatives with respect to the coefficients of `design`. */
  information: (design: Matrix) => Matrix;
}

export type Likelihood = (predictors: Float64Array) => Evaluation;

const weightedGram = (design: Matrix, weights: Float64Array): Matrix =>
  design.transpose().mmul(design.clone().mulColumnVector(weights));

export function logisticLikelihood({ labels }: Observed): Likelihood {
  return (predictors) => {
    const chances = predictors.map(sigmoid);
    const value = predictors.reduce(
      (total, predictor, row) => total + labels[row] * predictor - softplus(predictor),
      0,
    );
    const curvatures = chances.map((chance) => chance * (1 - chance));
    return {
      value,
      slopes: chances.map((chance, row) => labels[row] - chance),
      information: (design) => weightedGram(design, curvatures),
    };
  };
}

/** Cox's partial likelihood, with Efron's rule that tied events leave the risk set a share at a time. */
export function coxLikelihood({ labels: times, events }: Observed): Likelihood {
  const groups = tiedGroups(times).map((rows) => ({ rows, ended: rows.filter((row) => events[row]) }));
  const latestFirst = [...groups].reverse();

  return (predictors) => {
    const highest = predictors.reduce((a, b) => Math.max(a, b));
    const risks = predictors.map((predictor) => Math.exp(predictor - highest));
    /** For each event, the sum of risk times `factor` over the rows at risk. */
    const sumsAtRisk = (factor: (row: number) => number): Float64Array => {
      const sums = new Float64Array(risks.length);
      const add = (total: number, row: number): number => total + risks[row] * factor(row);
      let atRisk = 0;
      for (const { rows, ended } of latestFirst) {
        atRisk = rows.reduce(add, atRisk);
        const leaving = ended.reduce(add, 0);
        ended.forEach((row, place) => (sums[row] = atRisk - (leaving * place) / ended.length));
      }
      return sums;
    };
    const atRisk = sumsAtRisk(() => 1);

    const expected = new Float64Array(risks.length);
    let [value, hazard] = [0, 0];
    for (const { rows, ended } of groups) {
      let spared = 0;
      ended.forEach((row, place) => {
        value += predictors[row] - highest - Math.log(atRisk[row]);
        hazard += 1 / atRisk[row];
        spared += place / ended.length / atRisk[row];
      });
      for (const row of rows) expected[row] = risks[row] * (hazard - events[row] * spared);
    }
    const information = (design: Matrix): Matrix => {
      const means = new Matrix(design.columns, design.rows);
      for (let column = 0; column < design.columns; column++) {
        const sums = sumsAtRisk((row) => design.get(row, column));
        means.setRow(
          column,
          sums.map((total, row) => (events[row] ? total / atRisk[row] : 0)),
        );
      }
      return weightedGram(design, expected).sub(means.mmul(means.transpose()));
    };
    return { value, slopes: expected.map((count, row) => events[row] - count), information };
  };
}
