import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { explain } from '../src/analyses/explain/explain';
import { meanImportance } from '../src/analyses/explain/importance';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { mean, norm } from '../src/math/vectors';
import { byMagnitude } from '../src/protocol/wording/describe';
import type { Options } from '../src/protocol/options/options';
import type { ExplainResult } from '../src/protocol/results/results';
import type { Figure } from './support/figure';
import type { Folders } from './support/peers';

const ROWS = '0-39';
const LEADING = 3;

/** GP-SHAP with no further flag, against each model's own marginal values, on tables of 300 rows. */
export async function run({ models }: Folders): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const name of readdirSync(models)) {
    const [model, data, expected] = ['model.onnx', 'data.csv', 'expected.json'].map((file) =>
      path.join(models, name, file),
    );
    if (!existsSync(expected)) continue;
    const { target } = JSON.parse(readFileSync(expected, 'utf8')) as { target: string };
    const loader = new Loader();
    const ask = async (options: Options): Promise<ExplainResult> =>
      (await explain({ model, data, target, options: { rows: ROWS, ...options } }, loader, UNWATCHED)).result;
    const [truth, standIn] = [await ask({}), await ask({ method: 'gp-shap' })];

    const [wanted, found] = [truth, standIn].map((result) => byMagnitude(meanImportance(result).values));
    const [exact, values] = [truth, standIn].map(({ rows }) => rows.flatMap((row) => row.values));
    const error = norm(values.map((value, at) => value - exact[at])) / norm(exact);
    const shared = truth.rows.map((row, at) =>
      overlap(byMagnitude(row.values), byMagnitude(standIn.rows[at].values)),
    );
    figures.push({
      name: `${name}: of a row's ${LEADING} leading features, how many GP-SHAP shares`,
      value: mean(shared),
      atLeast: 2,
      detail:
        `overall ${overlap(wanted, found)} of ${LEADING}, ${wanted[0] === found[0] ? 'the same' : 'another'} first; ` +
        `relative error ${error.toFixed(2)}; held-out R² ${standIn.standIns?.[0].fit.rSquared.toFixed(2)}`,
    });
  }
  return figures;
}

function overlap(first: number[], second: number[]): number {
  return first.slice(0, LEADING).filter((feature) => second.slice(0, LEADING).includes(feature)).length;
}
