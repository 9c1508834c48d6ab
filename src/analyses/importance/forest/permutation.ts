import { scaled } from '../../../estimators/forest/out-of-bag';
import { Permutations, type TestSet } from '../../../estimators/forest/permutation';
import { binFeatures } from '../../../learn/trees/bins';
import { fitClassForest, fitForest, type Forest, predictForest } from '../../../learn/trees/forest';
import { labelVariance } from '../../../math/metrics';
import { Random } from '../../../math/random';
import { range } from '../../../math/vectors';
import { pickRows, type Rows, sliceRows } from '../../../models/rows';
import { FOREST_DEFAULTS } from '../../../protocol/options/forest';
import type { Measured } from '../../../protocol/results/importance';
import { DEFAULTS } from '../../../protocol/options/options';
import { countOf, quote } from '../../../protocol/words';
import { inChunks } from '../../setup/selection';
import { type Examples, lossOn, readExamples } from '../examples';
import type { Assignment } from '../method';
import { splitsOf } from '../splits';
import { clearlyPositive, intervalText, metricText, worseningOf } from '../wording';
import { VARIANCE_SHARE } from './out-of-bag';

/** Rows to predict in all. Further shuffles of a small table help a little, but more rows help more. */
const WORK = { rows: 600_000, repeats: 200_000 };
const MOST_REPEATS = 10;
const MOST_CROSS_FITTED_ROWS = 20_000;

/** What is tested, and on which of the examples. */
interface Tested extends Pick<TestSet, 'predictions' | 'predictAltered'> {
  picks: number[];
  name: string;
}

/** Train/Test permutation importance: of the model, or of a forest where there is none. */
export async function measurePermutation(assignment: Assignment): Promise<Measured> {
  const { study, job, offer } = assignment;
  const { seed = DEFAULTS.seed, budget } = study.options;
  const examples = await readExamples(
    { ...assignment, study: { ...study, train: study.model === undefined ? study.train : undefined } },
    ({ playerCount }) => Math.max(1000, (budget ?? WORK.rows) / playerCount),
  );
  const { players, model, metric, width } = examples;
  const { picks, name, ...tested } = await testedOf(examples, assignment);
  const loss: TestSet['loss'] = (predictions) => lossOn(examples, picks, predictions);
  const rows = pickRows(examples.rows, picks);
  const permutations = new Permutations({ ...tested, rows, slots: players.map(({ slots }) => slots), loss });
  const repeats = Math.max(
    1,
    Math.min(MOST_REPEATS, Math.floor((budget ?? WORK.repeats) / picks.length / players.length)),
  );
  const variance = labelVariance(
    picks.map((row) => examples.labels[row]),
    width,
  );

  const measured = (): Measured => {
    const estimates = permutations.estimate();
    const [first] = clearlyPositive(estimates);
    const [who, fit] = [model ? 'model' : 'forest', metricText(examples, loss(tested.predictions))];
    const share = { method: 'train-test', title: 'Over twice the variance', unit: VARIANCE_SHARE };
    return {
      method: 'permutation',
      title: 'Permutation',
      unit: worseningOf(examples),
      ...estimates,
      features: players.map((player) => player.name),
      beside: metric === 'squared-error' ? [{ ...share, ...permutations.estimate(scaled(variance, 2)) }] : [],
      findings: [
        first === undefined
          ? `The ${who} leans on no feature by more than chance.`
          : `The ${who} leans most on ${quote(players[first].name)}: shuffling it costs ${intervalText(estimates.values[first], estimates.standardErrors[first])}.`,
      ],
      facts: {
        Method: `Each feature is shuffled among the rows ${permutations.repeats > 1 ? `${permutations.repeats} times` : 'once'}. That makes rows unlike the data where features are correlated, and says nothing of whether others could replace it.`,
        [model ? 'Model' : 'Stand-in']: `${name}, with ${fit} before shuffling.`,
        Rows: `${examples.origin}${picks.length < examples.rows.count ? `, of which ${countOf(picks.length, 'is', 'are')} tested` : ''}.`,
      },
      plots: [],
      warnings: examples.warnings,
      converged: permutations.repeats === repeats,
      rowsUsed: picks.length,
      modelRows: model?.sent ?? 0,
      details: { repeats: permutations.repeats },
    };
  };

  for (let repeat = 0; repeat < repeats; repeat++) {
    await permutations.repeat(new Random(seed, repeat), (player) =>
      job.progress(repeat * players.length + player + 1, repeats * players.length),
    );
    offer(measured);
  }
  return measured();
}

async function testedOf(examples: Examples, assignment: Assignment): Promise<Tested> {
  const { model, dataCount } = examples;
  if (!model) return crossFitForests(examples, assignment);
  const predictions = await model.ordinary();
  return {
    picks: range(dataCount),
    name: model.name,
    predictions,
    predictAltered: (rows) => model.altered(rows),
  };
}

/** Each row is predicted by a forest that never saw it. */
async function crossFitForests(examples: Examples, { study, job }: Assignment): Promise<Tested> {
  const { width, kinds, trainingFile } = examples;
  const { seed = DEFAULTS.seed, trees = 2 * FOREST_DEFAULTS.leastTrees } = study.options;
  const options = { treeCount: trees, leastLeafRows: 5, seed, checkpoint: job.checkpoint };
  const parts: { forest: Forest; test: number[] }[] = [];
  for (const { fitting, validation, test } of splitsOf(examples, seed, MOST_CROSS_FITTED_ROWS)) {
    // A forest has no need to stop early.
    const training = trainingFile ? fitting : [...fitting, ...validation];
    const features = binFeatures(
      pickRows(examples.rows, training),
      kinds.map((kind) => kind === 'category'),
      64,
    );
    const labels = Float64Array.from(training, (row) => examples.labels[row]);
    const forest = await (width > 1
      ? fitClassForest(features, labels, width, options)
      : fitForest(features, { count: labels.length, width, cells: labels }, options));
    parts.push({ forest, test: trainingFile ? [...validation, ...test] : test });
  }

  const predictAltered = async (rows: Rows): Promise<Float64Array> => {
    const predictions = new Float64Array(rows.count * width);
    let start = 0;
    for (const { forest, test } of parts) {
      for (const { length } of inChunks(test, 2048)) {
        predictions.set(predictForest(forest, sliceRows(rows, start, start + length)), start * width);
        start += length;
        await job.checkpoint();
      }
    }
    // One more vote, for all classes alike, keeps the cross-entropy of a unanimous forest finite.
    return width > 1 ? predictions.map((share) => (trees * share + 1 / width) / (trees + 1)) : predictions;
  };
  const picks = parts.flatMap(({ test }) => test);
  const predictions = await predictAltered(pickRows(examples.rows, picks));
  const name = `A forest of ${countOf(trees, 'tree')}, fitted to ${trainingFile ?? 'the three quarters of the rows that a tested row is not in'}`;
  return { picks, name, predictions, predictAltered };
}
