import { mean, range } from '../../src/math/vectors';
import { columnDomain, scoreOf } from './sampled';
import { rowsOf } from './structural';

export const overSeeds = (count, run) => Promise.all(range(count).map(run));

/** The share of 95% intervals that hold the truth. */
export const coverage = (runs, truth) =>
  mean(
    runs.flatMap(({ values, standardErrors }) =>
      truth.map((value, player) => +(Math.abs(values[player] - value) <= 1.96 * standardErrors[player])),
    ),
  );

export const siteOf = (domain, model, row) => ({
  domain,
  score: scoreOf(model),
  row: rowsOf([row]),
  prediction: model(row),
});

/** A row among numbers whose standard deviations are all 1. */
export const unitSite = (model, row) =>
  siteOf(columnDomain([-1, 0, 1].map((value) => row.map(() => value))), model, row);
