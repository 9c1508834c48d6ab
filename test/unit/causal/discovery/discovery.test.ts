import { describe, expect, it } from 'vitest';
import { linearGaussianData, randomGraph } from '../../../../bench/discovery';
import { checkGraph, holmAdjusted } from '../../../../src/causal/discovery/check-graph';
import { estimateCorrelations } from '../../../../src/causal/discovery/correlations';
import { learnGraph, writeLearnedGraph } from '../../../../src/causal/discovery/learn-graph';
import { countScore, gaussianScore } from '../../../../src/causal/discovery/scores';
import { measureVariables } from '../../../../src/causal/discovery/variables';
import { arrowsOf } from '../../../../src/causal/equivalence';
import { toCausalGraph } from '../../../../src/causal/projection';
import { parseGraph } from '../../../../src/causal/text/parse';
import { Random } from '../../../../src/math/random';
import { range } from '../../../../src/math/vectors';
import { Cancelled } from '../../../../src/protocol/errors';

const checkpoint = async () => {};
const column = (name, values, kind = 'number') => ({ name, kind, values: Float64Array.from(values) });
const variable = (name, values, kind?) => ({ name, columns: [column(name, values, kind)] });
const graphOver = (variables, text = '') =>
  toCausalGraph(
    parseGraph(`dag { ${text} }`),
    variables.map(({ name }) => name),
  );
const addedOf = ({ added }) =>
  added
    .map(({ from, to, unsettled }) => (unsettled ? [from, to].sort().join('-') : `${from}>${to}`))
    .sort()
    .join(' ');

/** Variables whose names start with a capital are categories. */
function draw(rowCount, seed, drawRow, missingShare = 0) {
  const random = new Random(seed);
  const rows = range(rowCount).map(() => drawRow(random));
  return Object.keys(rows[0]).map((name) =>
    variable(
      name,
      rows.map((row) => (random.next() < missingShare ? NaN : Number(row[name]))),
      /^[A-Z]/.test(name) ? 'category' : 'number',
    ),
  );
}

const MIXED = 'a -> C <- B  C -> d -> e';
function mixedRow(random) {
  const [a, B] = [random.normal(), random.below(3)];
  const pull = a + [0, 1.5, -1][B] + random.normal();
  const C = Number(pull > -0.5) + Number(pull > 1);
  const d = [0, 1, -0.5][C] + random.normal();
  return { a, B, C, d: Math.exp(d), e: d + random.normal(), F: Math.floor(-3 * Math.log(1 - random.next())) };
}

function chainRow(random) {
  const a = random.normal();
  const b = a + random.normal();
  return { a, b, c: b + random.normal() };
}

describe('scores', () => {
  const measure = (variables) => measureVariables(variables, graphOver(variables), checkpoint);

  it('counts: a copied fair coin gains n ln 2, less half of ln n', async () => {
    const coin = range(100).map((row) => row % 2);
    const score = countScore(await measure([variable('A', coin), variable('B', coin)]));
    expect(score.of(1, [0]) - score.of(1, [])).toBeCloseTo(100 * Math.LN2 - Math.log(100) / 2, 9);
  });

  it('gaussian: correlation r gains -ln(1 - r²) / 2 a row', async () => {
    const score = await gaussianScore(await measure(draw(20_000, 1, chainRow)), checkpoint);
    expect(Math.abs((score.of(1, [0]) - score.of(1, [])) / 20_000 - Math.LN2 / 2)).toBeLessThan(0.02);
  });

  it('gives equivalent graphs one score, on mixed columns with gaps', async () => {
    const { of } = await gaussianScore(await measure(draw(500, 1, mixedRow, 0.1)), checkpoint);
    expect(of(2, [1]) + of(3, [1, 2])).toBeCloseTo(of(3, [1]) + of(2, [1, 3]), 6);
  });

  it('recovers a correlation when one column decides where the other is missing', async () => {
    const [a, b] = draw(20_000, 1, chainRow).map(({ columns }) => columns[0].values);
    const measures = [a, b.map((value, row) => (a[row] > 0.3 ? NaN : value))].map((values) => ({
      values,
      levelCount: 0,
    }));
    const { correlations } = await estimateCorrelations(measures, 20_000, checkpoint);
    expect(Math.abs(correlations[0][1] - Math.SQRT1_2)).toBeLessThan(0.025);
  });
});

describe('learnGraph', () => {
  it.each([0, 0.15])('finds a mixed graph with a share of %d missing', async (share) => {
    let found = 0;
    for (const seed of range(10))
      found += Number(addedOf(await learnGraph(draw(2000, seed, mixedRow, share))) === 'B>C C>d a>C d>e');
    expect(found).toBeGreaterThanOrEqual(8);
  });

  it.each(['tabu', 'hill-climbing'])('leaves a chain unsettled with %s', async (method) => {
    expect(addedOf(await learnGraph(draw(2000, 1, chainRow), { method }))).toBe('a-b b-c');
  });

  it('counts categories, which shows an interaction', async () => {
    const learned = await learnGraph(
      draw(3000, 1, (random) => {
        const [A, B] = [random.next() < 0.3, random.next() < 0.3];
        return { C: (A !== B) !== random.next() < 0.1, A, B };
      }),
    );
    expect([learned.score, addedOf(learned)]).toEqual(['counts', 'A>C B>C']);
  });

  it.each([
    ['a -> b', 'b>c'],
    ['a -> b [unsettled]', 'b-c'],
    ['a -> c <- b', 'a-b'],
    ['a <-> b  b -- c', 'a-c'],
  ])('builds on %j', async (text, added) => {
    const variables = draw(2000, 1, chainRow);
    const drawnEdges = parseGraph(`dag { ${text} }`).edges;
    expect(addedOf(await learnGraph(variables, { drawn: graphOver(variables, text), drawnEdges }))).toBe(
      added,
    );
  });

  it('keeps drawn arrows that the data do not support, and stays acyclic, on 40 nodes', async () => {
    const random = new Random(1);
    const variables = linearGaussianData(randomGraph(40, 2, random), 500, random);
    const drawn = randomGraph(40, 1, random);
    const text = `dag {\n  # mine\n${arrowsOf(drawn)
      .map(([from, to]) => `  x${from} -> x${to}\n`)
      .join('')}}\n`;
    const learned = await learnGraph(variables, { drawn });
    expect(arrowsOf(learned.graph)).toEqual(expect.arrayContaining(arrowsOf(drawn)));
    const written = writeLearnedGraph(text, learned);
    expect(written.startsWith(text.slice(0, -2))).toBe(true);
    expect(toCausalGraph(parseGraph(written), drawn.names)).toEqual(learned.graph);
  });

  it('takes one-hot sets, groups and copies, and says what it leaves out', async () => {
    const [a, B, C, d, e] = draw(2000, 1, mixedRow, 0.02);
    const flags = range(3).map((level) =>
      column(
        `C${level}`,
        C.columns[0].values.map((value) => value * 0 + Number(value === level)),
      ),
    );
    const learned = await learnGraph([
      a,
      B,
      { name: 'C', columns: flags },
      { name: 'g', columns: [...d.columns, ...d.columns, ...e.columns] },
      variable('id', range(2000), 'category'),
      variable('same', range(2000).fill(1)),
      variable('empty', range(2000).fill(NaN)),
    ]);
    expect(addedOf(learned)).toBe('B>C C>g a>C');
    expect(learned.leftOut).toEqual(['id', 'same', 'empty']);
    expect(learned.warnings.join()).toContain('too many different values: "id"');
  });

  it('refuses a tiny table, and stops at a checkpoint', async () => {
    await expect(learnGraph(draw(3, 1, chainRow))).rejects.toThrow(/3 rows/);
    const cancelled = learnGraph(draw(50, 1, chainRow), {
      checkpoint: () => Promise.reject(new Cancelled()),
    });
    await expect(cancelled).rejects.toThrow(Cancelled);
  });
});

describe('checkGraph', () => {
  const check = (variables, text) => checkGraph(variables, graphOver(variables, text));

  it('raises few false alarms on mixed columns with gaps', async () => {
    const runs = [];
    for (const seed of range(150)) runs.push((await check(draw(500, seed, mixedRow, 0.1), MIXED)).tests);
    const pValues = runs.flat().map(({ pValue }) => pValue);
    const shareBelow = (limit) => pValues.filter((value) => value < limit).length / pValues.length;
    const alarms = runs.filter((tests) => tests[0].contradicted).length;
    expect(pValues).toHaveLength(150 * 11);
    // At 5%, 150 runs give more than 15 alarms once in 300 times.
    expect(alarms).toBeLessThanOrEqual(15);
    expect(shareBelow(0.05)).toBeLessThan(0.07);
    expect(shareBelow(0.5)).toBeGreaterThan(0.4);
  });

  it.each([
    ['a -> C  C -> d -> e', 'B C'],
    ['B -> C  C -> d -> e', 'C a'],
    ['a -> C <- B  d -> e', 'C d'],
    ['a -> C <- B  C -> d', 'd e'],
  ])('finds the edge that %j lacks', async (text, pair) => {
    for (const seed of range(5)) {
      const [worst] = (await check(draw(1000, seed, mixedRow, 0.1), text)).tests;
      expect([worst.pair.toSorted().join(' '), worst.contradicted]).toEqual([pair, true]);
    }
  });

  it('gives the partial correlation as the effect', async () => {
    const [test] = (await check(draw(20_000, 1, chainRow), 'a -> c -> b')).tests;
    expect(test).toMatchObject({ pair: ['a', 'b'], given: ['c'], rowCount: 20_000 });
    expect(Math.abs(test.effect - 0.5)).toBeLessThan(0.02);
  });

  it('lists what it cannot test', async () => {
    const [a, b] = draw(200, 1, chainRow);
    const { tests, untested } = await check(
      [a, b, { ...a, name: 'copy' }, variable('same', range(200).fill(1))],
      'copy <- a -> b',
    );
    expect([tests.length, untested.length]).toEqual([0, 4]);
  });

  it('adjusts as Holm does', () => {
    expect(holmAdjusted([0.04, 0.01, 0.03, 0.6])).toEqual([0.09, 0.04, 0.09, 0.6]);
  });
});
