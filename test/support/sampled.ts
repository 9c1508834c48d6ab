import { CholeskyDecomposition, covariance, inverse, Matrix } from 'ml-matrix';
import { drawnExactShapley } from '../../src/estimators/shapley/drawn';
import { Random } from '../../src/math/random';
import { mean, range } from '../../src/math/vectors';
import { listsOf, rowsOf } from './structural';

export const SAMPLERS = [
  'independent',
  'gaussian',
  'copula',
  'empirical',
  'empirical-aicc',
  'empirical-aicc-exact',
  'empirical-gaussian',
  'empirical-copula',
  'tree',
];

export const columnDomain = (lists, kinds = lists[0].map(() => 'number')) => ({
  players: kinds.map((_, slot) => ({ name: `x${slot}`, slots: [slot], kind: 'column' })),
  kinds,
  rows: rowsOf(lists),
});

export function generated(count, generate) {
  const random = new Random(1);
  return range(count).map(() => generate(random));
}

export const equicorrelated = (size, correlation) =>
  range(size).map((row) => range(size).map((column) => (row === column ? 1 : correlation)));

/** Normal rows whose sample mean is exactly zero and whose sample covariance is exactly the one given. */
export function normalDomain(target, count = 2000) {
  const raw = new Matrix(generated(count, (random) => target.map(() => random.normal()))).center('column');
  const root = (matrix) => new CholeskyDecomposition(matrix).lowerTriangularMatrix.transpose();
  const own = covariance(raw);
  const symmetric = Matrix.add(own, own.transpose()).div(2);
  return columnDomain(
    raw
      .mmul(inverse(root(symmetric)))
      .mmul(root(target))
      .to2DArray(),
  );
}

export const scoreOf = (model) => async (rows) => Float64Array.from(listsOf(rows), model);

export const playOf = (domain, model, row, { draws = 400, seed = 1 } = {}) => ({
  score: scoreOf(model),
  row: rowsOf([row]),
  baseline: mean(listsOf(domain.rows).map(model)),
  draws,
  random: new Random(seed),
});

export const control = (budget = 1e9) => ({
  budget,
  tolerance: 1e-12,
  random: new Random(2),
  checkpoint: async () => {},
});

export const valuesOf = async (makeGame, play) => drawnExactShapley(await makeGame(play), control());

/** The worths of `[members, part]` pairs. */
export const worthsOf = async (game, asked) => [
  ...(await game.evaluate({
    count: asked.length,
    members: Uint8Array.from(asked.flatMap(([members]) => members)),
    parts: Int32Array.from(asked, ([, part]) => part),
  })),
];
