import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { asymmetricShapley } from '../../../src/estimators/asymmetric/asymmetric';
import { conditionalGame } from '../../../src/games/sampled/conditional';
import type { Domain, Play } from '../../../src/games/domain';
import { fitSampler, type SamplerName } from '../../../src/games/samplers/fit';
import type { Sampler } from '../../../src/games/samplers/sampler';
import { fitWideSampler, type WideOptions } from '../../../src/games/samplers/wide';
import { fitComponents, rowOf } from '../../../src/games/samplers/wide-components';
import { fitSummary } from '../../../src/games/samplers/wide-summary';
import { columnOf } from '../../../src/learn/columns';
import { Random } from '../../../src/math/random';
import { mean, norm, range } from '../../../src/math/vectors';
import { emptyRows, pickRows, type Rows } from '../../../src/models/rows';
import { expectClose } from '../../support/numbers';
import { graphOf } from '../causal/orders-truth';
import { controlOf } from '../estimators/drawn-games';

const checkpoint = async () => {};
const graph = graphOf(2, [[1, 0]]);
const rowsOf = (rows: number[][]): Rows => ({
  count: rows.length,
  width: rows[0].length,
  cells: Float64Array.from(rows.flat()),
});

/** A stage, and then genes that each follow one of two factors, but for the last, which is on its own. */
function geneDomain(count: number, genes: number, stage: (factor: number, lone: number) => number): Domain {
  const random = new Random(genes);
  const rows = range(count).map(() => {
    const [factors, lone] = [[random.normal(), random.normal()], random.normal()];
    const levels = range(genes - 1).map((gene) => factors[gene % 2] + 0.5 * random.normal());
    return [stage(factors[0], lone) + 0.3 * random.normal(), ...levels, lone];
  });
  return {
    players: [
      { name: 'stage', slots: [0], kind: 'column' },
      { name: 'genes', slots: range(genes + 1).slice(1), kind: 'group' },
    ],
    kinds: range(genes + 1).map(() => 'number'),
    rows: rowsOf(rows),
  };
}

const fit = (domain: Domain, options: Partial<WideOptions> = {}, name: SamplerName = 'gaussian') =>
  fitWideSampler(domain, (narrow, score) => fitSampler(name, narrow, { score }), {
    seed: 0,
    checkpoint,
    ...options,
  });
const scoreOf = (model: (row: Float64Array) => number) => async (rows: Rows) =>
  Float64Array.from(range(rows.count), (row) => model(rowOf(rows, row)));

async function explain(sampler: Sampler, score: Play['score'], row: number[]): Promise<Float64Array> {
  const baseline = mean(await score(sampler.domain.rows));
  const game = await conditionalGame(sampler)({
    score,
    row: rowsOf([row]),
    baseline,
    draws: 64,
    random: new Random(0),
  });
  return (await asymmetricShapley(game, graph, controlOf(1000))).values;
}

it('finds the variances that a full eigendecomposition does', async () => {
  const { rows } = geneDomain(200, 40, (factor) => factor);
  const table = Matrix.from1DArray(rows.count, rows.width, rows.cells).center('column').scale('column');
  const variances = new EigenvalueDecomposition(table.transpose().mmul(table).div(199)).realEigenvalues.sort(
    (a, b) => b - a,
  );
  const components = await fitComponents(rows, [], 2, checkpoint);
  const found = range(2).map((column) => norm(columnOf(components.scores(rows), column)) ** 2 / 200);
  expectClose(
    [...found, components.share],
    [variances[0], variances[1], (variances[0] + variances[1]) / 41],
    1e-8,
  );
});

it('finds the nearest row that a full search does', async () => {
  const domain = geneDomain(150, 12, (factor) => factor);
  const summary = await fitSummary(domain, 1, {
    components: 4,
    mediators: [],
    learner: 'ridge',
    seed: 0,
    checkpoint,
  });
  const reference = summary.scoresOf(
    rowsOf(range(150).map((row) => [...rowOf(domain.rows, row).subarray(1)])),
  );
  const random = new Random(0);
  for (const query of range(50).map(() => range(4).map(() => 5 * random.normal()))) {
    const distances = range(150).map((row) =>
      norm(rowOf(reference, row).map((score, at) => score - query[at])),
    );
    expect(summary.columnsNear(rowsOf([query])).cells).toEqual(
      rowOf(domain.rows, distances.indexOf(Math.min(...distances))).subarray(1),
    );
  }
});

it('credits 300 genes with what they cause, and draws only real genes that suit the stage', async () => {
  const domain = geneDomain(500, 300, (factor) => factor);
  const sampler = await fit(domain);
  expect(sampler.notes[0]).toMatch(/300 columns of "genes" are modelled by 10 principal components/);
  const row = [2, ...range(300).map((gene) => (gene % 2 ? 0 : 1.5))];
  const centre = mean(columnOf(domain.rows, 0));
  expectClose(
    await explain(
      sampler,
      scoreOf(([stage]) => stage),
      row,
    ),
    [0.5, 1.5 - centre],
    0.06,
  );

  const rows = emptyRows(200, 301);
  for (const at of range(200)) rowOf(rows, at)[0] = 1;
  await sampler.draw({ rows, known: [0], wanted: [1], keys: Uint32Array.from(range(200)) });
  const real = new Set(range(500).map((at) => rowOf(domain.rows, at).subarray(1).join()));
  expect(
    range(200).every((at) => rowOf(rows, at)[0] === 1 && real.has(rowOf(rows, at).subarray(1).join())),
  ).toBe(true);
  expectClose(mean(range(150).map((gene) => mean(columnOf(rows, 1 + 2 * gene)))), 1 / 1.09, 0.15);
});

it.each(['ridge', 'trees'] as const)('sees through %s a cause that the components miss', async (learner) => {
  const domain = geneDomain(400, 20, (_, lone) => lone);
  const [row, score] = [[1, ...range(19).map(() => 0), 1], scoreOf(([stage]) => stage)];
  const aware = await fit(domain, { components: 2, mediators: { graph, learner } });
  expectClose(await explain(aware, score, row), [0, 1], 0.2);
  expect(aware.notes[1]).toMatch(/predicts "stage", with a held-out R² of 0\.[89]/);
  expectClose(await explain(await fit(domain, { components: 2 }), score, row), [1, 0], 0.2);
});

it.each(['auto', 'empirical-aicc'] as const)(
  'serves %s on missing, constant and categorical cells',
  async (name) => {
    const domain = geneDomain(40, 14, (factor) => factor);
    domain.kinds[0] = domain.kinds[2] = 'category';
    for (const at of range(40)) {
      const row = rowOf(domain.rows, at);
      row.set([Math.sign(Math.round(row[0])) + 1, 7, at % 3, row[4]]);
      if (at % 4 === 0) row[at % 15] = NaN;
    }
    const seen: Rows[] = [];
    const score = (rows: Rows) => (seen.push(rows), scoreOf((row) => (row[0] || 0) + (row[5] || 0))(rows));
    const sampler = await fit(domain, { components: 3, mediators: { graph }, score }, name);
    const row = [1, 7, 9, NaN, ...range(11)];
    expect((await explain(sampler, score, row)).every(Number.isFinite)).toBe(true);
    const genesOf = (rows: Rows) => range(rows.count).map((at) => rowOf(rows, at).subarray(1).join());
    const real = new Set([...genesOf(domain.rows), row.slice(1).join()]);
    expect(seen.flatMap(genesOf).every((genes) => real.has(genes))).toBe(true);
    expect(sampler.comparison !== undefined).toBe(name === 'auto');
  },
);

it('copes with a group that never varies, and leaves narrow groups alone', async () => {
  const domain = geneDomain(30, 12, (factor) => factor);
  const constant = { ...domain, rows: pickRows(domain.rows, range(30).fill(0)) };
  const values = await explain(
    await fit(constant, { mediators: { graph } }),
    scoreOf((row) => row[1]),
    range(13),
  );
  expectClose(values, [0, 1 - domain.rows.cells[1]], 1e-12);
  expect((await fit(domain, { components: 12 })).notes.join()).not.toMatch(/principal/);
  await expect(fit(domain, { components: 0 })).rejects.toThrow(/1 or more/);
});
