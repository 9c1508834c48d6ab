import { beside, pickColumns } from '../../../learn/columns';
import { evaluate } from '../../../learn/network/network';
import type { Random } from '../../../math/random';
import { mean, range } from '../../../math/vectors';
import { emptyRows, pickRows } from '../../../models/rows';
import { heldOutScore } from '../regression';
import { normalOf } from './density';
import type { Drawing } from './laws';
import type { Likelihood, Predicted } from './likelihood';
import type { Team } from './team';

const DRAWS = 64;

/** For each variable, what it adds to the mean log-likelihood of those before it, on the listed rows. */
export async function logLikelihoodsOf(
  likelihood: Likelihood,
  team: Team,
  rows: number[],
  random: Random,
): Promise<number[]> {
  const draws = team.confounderCount > 0 ? DRAWS : 1;
  const { densities } = await evaluate(
    { densities: likelihood.logDensities },
    likelihood.feeds(rows, random, draws),
  );
  const { width } = likelihood.logDensities;
  const sums = new Float64Array(rows.length * draws);
  const totals = range(width).map((variable) => {
    for (let copy = 0; copy < sums.length; copy++) sums[copy] += densities[copy * width + variable];
    return mean(rows.map((_, row) => logMeanExp(sums.subarray(row * draws, (row + 1) * draws))));
  });
  return totals.map((total, variable) => total - (totals[variable - 1] ?? 0));
}

/** R² or accuracy of the mean outcome, on those of the listed rows that have a value. None without a parent. */
export async function scoreOf(
  { outcomes }: Drawing,
  { inputs, values, outputs }: Predicted,
  team: Team,
  picks: number[],
  random: Random,
): Promise<number | undefined> {
  const known = picks.filter((row) => !Number.isNaN(values[row]));
  if (known.length === 0 || inputs.every((column) => column >= team.rows.width)) return undefined;
  const hidden = emptyRows(known.length, team.confounderCount);
  const outOfFold = new Float64Array(known.length * outputs);
  for (let draw = 0; draw < DRAWS; draw++) {
    hidden.cells = hidden.cells.map(() => normalOf(random.next()));
    const given = pickColumns(beside(pickRows(team.rows, known), hidden, range(hidden.width)), inputs);
    const found = await outcomes(given, new Float64Array(known.length).fill((draw + 0.5) / DRAWS));
    found.forEach((outcome, at) => (outOfFold[at] += outcome / DRAWS));
  }
  const score = heldOutScore(
    { outOfFold },
    { labels: Float64Array.from(known, (row) => values[row]), outputs },
  );
  return Number.isFinite(score) ? score : undefined;
}

function logMeanExp(values: Float64Array): number {
  const top = Math.max(...values);
  return top + Math.log(mean(values.map((value) => Math.exp(value - top))));
}
