import fc from 'fast-check';
import { expect, test } from 'vitest';
import { structuralInteractions } from '../../../../src/estimators/structural';
import { USUAL_LIMITS } from '../../../../src/estimators/tree/counted-groves';
import { treeInteractions } from '../../../../src/estimators/tree/tree-interactions';
import { mean, range } from '../../../../src/math/vectors';
import { forestWorth, randomForests } from '../../../support/forests';
import { ask, bruteForceInteractions, INDICES } from '../../../support/interactions';
import { expectClose } from '../../../support/numbers';

const checkpoint = async () => {};

test.each(INDICES)('%s from keys and from the walk equals brute force on random forests', async (index) => {
  const property = fc.asyncProperty(randomForests, fc.constantFrom(2, 2, 1, 3), async (example, order) => {
    const { forest, rows, background } = example;
    const question = ask(forest.playerCount, order, index);
    const { subsets } = question;
    const truth = range(rows.count).map((row) => bruteForceInteractions(question, forestWorth(example, row)));

    const explain = treeInteractions(forest, background, subsets, index);
    const together = await explain(rows, checkpoint);
    expectClose(together, truth, 1e-10);
    const alone = await explain(
      { count: 1, signals: rows.signals.map((values) => values.slice(-1)) },
      checkpoint,
    );
    expect(alone).toEqual(together.slice(-subsets.count));

    const walk = treeInteractions(forest, background, subsets, index, { ...USUAL_LIMITS, mostPlayers: 0 });
    expectClose(await walk(rows, checkpoint), truth, 1e-10);
  });
  await fc.assert(property, { seed: INDICES.indexOf(index), numRuns: 12 });
});

test('linear terms have main effects and no pairs', async () => {
  const structure = {
    trees: [],
    splits: [],
    terms: [
      { signal: 0, weight: 2 },
      { signal: 1, weight: -1 },
    ],
  };
  const background = { count: 2, signals: [Float64Array.of(0, 2), Float64Array.of(4, 6)] };
  const rows = { count: 2, signals: [Float64Array.of(3, 1), Float64Array.of(0, mean([4, 6]))] };
  const explain = structuralInteractions(structure, [1, 0], background, ask(2, 2).subsets, 'fsi');
  expectClose(await explain(rows, checkpoint), [5, 4, 0, 0, 0, 0], 1e-12);
});
