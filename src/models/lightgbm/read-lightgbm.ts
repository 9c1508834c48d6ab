import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { quote } from '../../protocol/words';
import {
  Damage,
  type Ensemble,
  type Node,
  type Reading,
  type Score,
  TreeCollector,
} from '../boosted/ensemble';
import { LOGARITHM, LOGISTIC, type Objective, PLAIN, SHARES, SOFTMAX } from '../boosted/objective';
import { featuresOf } from './features';
import { numbersOf, type Section, sectionsOf, wordsOf } from './sections';

/** LightGBM takes anything this small for zero. */
const NEAR_ZERO = Math.fround(1e-35);
const asNumber: Reading = (value) => (Math.abs(value) <= NEAR_ZERO ? 0 : value);
const withZeroMissing: Reading = (value) => (Math.abs(value) <= NEAR_ZERO ? NaN : value);
const asCode: Reading = (value) => Math.trunc(value) + 0;

/** The bits of a split's `decision_type`. The two above them say what counts as missing. */
const [IS_CATEGORICAL, MISSING_GOES_LEFT] = [1, 2];
const MISSING = { nothing: 0, zero: 1 };

const SQUARE: Objective = {
  task: 'regression',
  link: (score) => score * Math.abs(score),
  unit: 'square root of the prediction',
};
const SOFTPLUS: Objective = {
  task: 'regression',
  link: (score) => Math.log1p(Math.exp(score)),
  unit: 'raw score',
};

const OBJECTIVES: [names: RegExp, Objective][] = [
  [/^(regression(_l1)?|huber|fair|quantile|mape|lambdarank|rank_xendcg|custom)$/, PLAIN],
  [/^(poisson|gamma|tweedie)$/, LOGARITHM],
  [/^(binary|multiclassova)$/, LOGISTIC],
  [/^multiclass$/, SOFTMAX],
  [/^(cross_entropy|xentropy)$/, SHARES],
  [/^(cross_entropy_lambda|xentlambda)$/, SOFTPLUS],
];

export function readLightgbm(name: string, text: string): Ensemble {
  const sections = sectionsOf(text);
  const { header, trees } = sections;
  if (trees.some((tree) => tree.get('is_linear') === '1')) {
    throw new InputError(
      `${name} has linear models in its leaves (linear_tree), which Attrix cannot read. Save the model with joblib and choose that file.`,
    );
  }
  const { features, warnings } = featuresOf(name, sections);
  const [scoreCount = 1] = numbersOf(header, 'num_tree_per_iteration');
  const rounds = trees.length / scoreCount;
  if (!Number.isInteger(scoreCount) || !Number.isInteger(rounds) || rounds < 1)
    throw new Damage('some of its trees are missing');

  const [objectiveName = 'custom', ...settings] = wordsOf(header, 'objective');
  const objective = OBJECTIVES.find(([names]) => names.test(objectiveName))?.[1];
  if (!objective) {
    throw new InputError(
      `${name} has the objective ${quote(objectiveName)}, which Attrix cannot read. Save the model with joblib and choose that file.`,
    );
  }
  // The sigmoid's steepness and a random forest's averaging go into the leaves, so that scores are log-odds.
  const steepness = Number(settings.find((word) => word.startsWith('sigmoid:'))?.split(':')[1] ?? 1);
  const factor = steepness / (header.has('average_output') ? rounds : 1);

  const collector = new TreeCollector(name, features.length);
  const scores = range(scoreCount).map((): Score => ({ constant: 0, terms: [], trees: [] }));
  trees.forEach((tree, index) =>
    scores[index % scoreCount].trees.push(collector.tree(nodesOf(tree, factor))),
  );
  const { signals, splits } = collector;
  const isSquared = objective === PLAIN && settings.includes('sqrt');
  return { features, signals, splits, scores, objective: isSquared ? SQUARE : objective, warnings };
}

/** Splits count up from 0, and leaves down from -1. */
function nodesOf(tree: Section, factor: number): (index: number) => Node {
  const read = (key: string): number[] => numbersOf(tree, key);
  const [values, leafCounts, splitCounts] = ['leaf_value', 'leaf_count', 'internal_count'].map(read);
  const [features, thresholds, decisions] = ['split_feature', 'threshold', 'decision_type'].map(read);
  const [lefts, rights, bounds, bits] = ['left_child', 'right_child', 'cat_boundaries', 'cat_threshold'].map(
    read,
  );
  const leaf = (index: number): Node => ({ cover: leafCounts[index], value: factor * values[index] });
  if (values.length === 1) return () => leaf(0);
  if (decisions.length !== values.length - 1) throw new Damage('a tree lacks some of its nodes');

  return (index) => {
    if (index < 0) return leaf(~index);
    const [feature, threshold, decision] = [features[index], thresholds[index], decisions[index]];
    const links = { cover: splitCounts[index], pass: lefts[index], fail: rights[index] };
    if (decision & IS_CATEGORICAL) {
      // The threshold says which run of 32-bit words holds the set.
      const words = bits.slice(bounds[threshold], bounds[threshold + 1] ?? 0);
      if (words.length === 0) throw new Damage('a split lacks its categories');
      const members = range(32 * words.length).filter((code) => (words[code >> 5] >>> (code & 31)) & 1);
      return { ...links, test: { feature, reading: asCode, threshold: 0, members, missingPasses: false } };
    }
    const missing = (decision >> 2) & 3;
    // Where the training data had no gaps, an empty cell counts as zero.
    const missingPasses = missing === MISSING.nothing ? threshold >= 0 : (decision & MISSING_GOES_LEFT) > 0;
    const reading = missing === MISSING.zero ? withZeroMissing : asNumber;
    return { ...links, test: { feature, reading, threshold, missingPasses } };
  };
}
