import { readFileSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { explain } from '../src/analyses/explain/explain';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { mean, norm } from '../src/math/vectors';
import type { Options, Study } from '../src/protocol/options/options';
import type { ExplainResult } from '../src/protocol/results/results';
import type { Figure } from './support/figure';
import type { Folders } from './support/peers';

type Files = Omit<Study, 'options'>;

const loader = new Loader();
const ask = async (files: Files, options: Options): Promise<ExplainResult> =>
  (await explain({ ...files, options }, loader, UNWATCHED)).result;
const spreadOf = (values: number[]): number => Math.max(...values) / Math.min(...values);

export async function run({ data, models }: Folders): Promise<Figure[]> {
  const [model, table] = ['model.onnx', 'data.csv'].map((file) =>
    path.join(models, 'california-xgboost', file),
  );
  const california = { model, data: table, target: 'MedHouseVal' };
  const adult = {
    model: path.join(models, 'adult-lightgbm', 'model.onnx'),
    data: path.join(data, 'adult.csv'),
    target: 'income',
  };
  return [...(await sourcesOfDoubt(california)), await prior(california), await speed(adult)];
}

/** Figure 1 of Chau et al.: a quarter of the rows or all, and half of the coalitions. */
async function sourcesOfDoubt(files: Files): Promise<Figure[]> {
  mkdirSync('out/bench', { recursive: true });
  const quarter = 'out/bench/gp-quarter.csv';
  writeFileSync(quarter, readFileSync(files.data, 'utf8').split('\n', 76).join('\n'));
  const options: Options = {
    method: 'bayes-gp-shap',
    game: 'conditional',
    trainOn: 'labels',
    coalitions: 128,
    rows: '0-4',
  };
  const [few, all] = [await ask({ ...files, data: quarter }, options), await ask(files, options)].map(
    ({ rows }) => rows.flatMap(({ belief }) => belief ?? []),
  );
  const [wide, narrow] = [few, all].map((beliefs) =>
    mean(beliefs.flatMap(({ processErrors }) => processErrors)),
  );
  return [
    {
      name: "The posterior's intervals with a quarter of the rows, against all",
      value: wide / narrow,
      atLeast: 1,
    },
    {
      name: 'Widest against narrowest feature, BayesSHAP',
      value: spreadOf(all[0].samplingErrors),
      atMost: 1.5,
    },
    { name: 'Widest against narrowest feature, GP-SHAP', value: spreadOf(all[0].processErrors) },
  ];
}

async function prior(files: Files): Promise<Figure> {
  const attributions = 'out/bench/gp-earlier.json';
  writeFileSync(attributions, JSON.stringify(await ask(files, { rows: '0-209' })));
  const rows = '210-299';
  const exact = (await ask(files, { rows })).rows.flatMap(({ values }) => values);
  const found = (await ask({ ...files, attributions }, { rows, method: 'shapley-prior' })).rows;
  const gaps = found.flatMap(({ values }) => values).map((value, at) => value - exact[at]);
  const errors = found.flatMap(({ standardErrors }) => standardErrors);
  return {
    name: "Shapley prior: share of 90 new rows' exact values within their 95% intervals",
    value: mean(gaps.map((gap, at) => +(Math.abs(gap) < 1.96 * errors[at]))),
    atLeast: 0.9,
    detail: `relative error ${(norm(gaps) / norm(exact)).toFixed(2)}`,
  };
}

async function speed(files: Files): Promise<Figure> {
  const secondsFor = async (rows: string): Promise<number> => {
    const start = process.cpuUsage();
    await ask(files, { method: 'gp-shap', rows });
    return process.cpuUsage(start).user / 1e6;
  };
  const value = await secondsFor('0');
  const detail = `then ${Math.round(50 * (await secondsFor('1-20')))} ms a row`;
  return { name: 'CPU seconds to the first row of adult.csv', value, atMost: 30, detail };
}
