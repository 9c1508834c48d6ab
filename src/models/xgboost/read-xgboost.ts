import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { checkLimit } from '../../protocol/limits';
import { countOf, quote } from '../../protocol/words';
import {
  Damage,
  type Ensemble,
  type Feature,
  type Node,
  type Reading,
  type Score,
  TreeCollector,
} from '../boosted/ensemble';
import { parseModelJson } from '../boosted/model-json';
import { categoriesOf } from './categories';
import { type BoosterModel, type Learner, learnerOf, type TreeEntry } from './document';
import { objectiveNamed } from './objectives';

/** XGBoost holds cells and thresholds in single precision. */
const asNumber: Reading = Math.fround;
const asCode: Reading = (value) => (value < 0 ? -1 : Math.trunc(Math.fround(value)));
const asLinearInput: Reading = (value) => Math.fround(value) || 0;

const CODES_ONLY =
  'The file has the codes of the categories but not their names, which XGBoost keeps from release 3.1 on. ' +
  'Replace the names by the codes of the training data (pandas: .cat.codes), or train with a newer release.';

export function readXgboost(name: string, document: unknown): Ensemble {
  const learner = learnerOf(document);
  const { learner_model_param: sizes, gradient_booster: booster } = learner;
  checkLimit('columns', sizes.num_feature, `${name} takes`);
  checkLimit('outputs', Math.max(sizes.num_class, sizes.num_target), `${name} has`);
  const model = booster.gbtree?.model ?? booster.model;
  if (!model) throw new Damage('it holds no booster');
  const { objective, toScore } = objectiveNamed(learner.objective.name) ?? unknownObjective(name, learner);
  const scores = baseScores(learner).map((base): Score => ({
    constant: toScore(base),
    terms: [],
    trees: [],
  }));
  if (!scores.every(({ constant }) => Number.isFinite(constant))) throw new Damage('its base score is wrong');

  const collector = new TreeCollector(name, sizes.num_feature);
  const used = treesInUse(learner, model, scores.length);
  model.trees.slice(0, used).forEach((entry, index) => {
    const hasVectors = entry.tree_param.size_leaf_vector > 1;
    for (const score of hasVectors ? scores.keys() : [model.tree_info[index]]) {
      if (!scores[score]) throw new Damage('a tree belongs to no output');
      scores[score].trees.push(collector.tree(nodesOf(entry, score, booster.weight_drop?.[index] ?? 1)));
    }
  });
  if (model.weights) addLinearTerms(model.weights, sizes.num_feature, scores, collector);

  const stoppedEarly =
    `${name} stopped early, so only the first ${used.toLocaleString('en-US')} of its ` +
    `${countOf(model.trees.length, 'tree')} count, as in XGBoost's scikit-learn interface.`;
  const { classes_: classes, missing } = wrapperSettings(learner);
  const ensemble = {
    features: featuresOf(learner, model),
    signals: collector.signals,
    splits: collector.splits,
    scores,
    // Several labels for each row are no classes: each has its own probability.
    objective: sizes.num_target > 1 ? { ...objective, task: 'regression' as const } : objective,
    classes: Array.isArray(classes) ? classes.map(String) : undefined,
    warnings: used < model.trees.length ? [stoppedEarly] : [],
  };
  return typeof missing === 'number' ? withMissing(ensemble, missing) : ensemble;
}

/** The same ensemble, for which a cell that holds `missing` is empty. */
export function withMissing(ensemble: Ensemble, missing: number): Ensemble {
  const signals = ensemble.signals.map(({ feature, reading }) => ({
    feature,
    reading: (value: number) => reading(Math.fround(value) === Math.fround(missing) ? NaN : value),
  }));
  return { ...ensemble, signals };
}

function unknownObjective(name: string, { objective }: Learner): never {
  throw new InputError(
    `${name} has the objective ${quote(objective.name)}, which Attrix cannot read. Save the model with joblib and choose that file.`,
  );
}

/** One number for all outputs, or from release 3.1 on a list of them. */
function baseScores({ learner_model_param: sizes, gradient_booster: booster }: Learner): number[] {
  const bases = sizes.base_score.replace(/[[\]]/g, '').split(',').map(Number);
  const count = Math.max(1, sizes.num_class, sizes.num_target);
  // The linear booster gives every output the first of the list.
  const isShared = bases.length === 1 || booster.model?.weights !== undefined;
  return range(count).map((score) => Math.fround(bases[isShared ? 0 : score]));
}

function treesInUse({ attributes }: Learner, model: BoosterModel, scoreCount: number): number {
  const rounds = Number(attributes.best_iteration ?? NaN) + 1;
  if (!(rounds > 0)) return model.trees.length;
  if (model.iteration_indptr) return model.iteration_indptr[rounds] ?? model.trees.length;
  // The oldest files tell the number of parallel trees only through this limit.
  const parallel = model.gbtree_model_param.num_parallel_tree;
  const limit = parallel ? rounds * parallel : Number(attributes.best_ntree_limit ?? rounds);
  return Math.min(model.trees.length, limit * scoreCount);
}

/** Before release 2.0, the scikit-learn interface kept its settings in the file. */
function wrapperSettings({ attributes }: Learner): { classes_?: unknown; missing?: unknown } {
  return parseModelJson(attributes.scikit_learn ?? '{}') ?? {};
}

function featuresOf(learner: Learner, { cats }: BoosterModel): Feature[] {
  const { feature_names: names, feature_types: types, learner_model_param: sizes } = learner;
  // These are the names of an array's columns, or of a data frame's that was made from one.
  const isNamed = !names.every((name, index) => name === `f${index}` || name === String(index));
  return range(sizes.num_feature).map((index) => {
    const categories = cats?.enc[index] && categoriesOf(cats.enc[index]);
    const remedyForText = types[index] === 'c' ? CODES_ONLY : undefined;
    return { name: isNamed ? names[index] : undefined, categories, remedyForText };
  });
}

function nodesOf(entry: TreeEntry, score: number, weight: number): (index: number) => Node {
  const { left_children: lefts, right_children: rights, split_conditions: conditions } = entry;
  const width = entry.tree_param.size_leaf_vector;
  const leafAt = (index: number): number => {
    if (width <= 1) return conditions[index];
    // Newer files keep the leaves' vectors apart, and a leaf's right child says which is its own.
    return entry.leaf_weights?.[rights[index] * width + score] ?? entry.base_weights[index * width + score];
  };
  const sets = new Map(
    entry.categories_nodes.map((node, at) => {
      const start = entry.categories_segments[at];
      return [node, entry.categories.slice(start, start + entry.categories_sizes[at])];
    }),
  );

  return (index) => {
    const [left, right, cover] = [lefts[index], rights[index], entry.sum_hessian[index]];
    if (left === -1) return { cover, value: weight * Math.fround(leafAt(index) ?? NaN) };
    const [feature, goesLeft] = [entry.split_indices[index], Boolean(entry.default_left[index])];
    if (entry.split_type[index] === 1) {
      const members = sets.get(index) ?? [];
      const test = { feature, reading: asCode, threshold: 0, members, missingPasses: !goesLeft };
      return { cover, test, pass: right, fail: left };
    }
    const threshold = singleBelow(conditions[index] ?? NaN);
    const test = { feature, reading: asNumber, threshold, missingPasses: goesLeft };
    return { cover, test, pass: left, fail: right };
  };
}

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

/** XGBoost asks for "less than", which is "at most" the number before it in single precision. */
function singleBelow(threshold: number): number {
  single[0] = threshold;
  if (Number.isNaN(single[0])) return NaN;
  if (single[0] === 0) return -(2 ** -149);
  singleBits[0] += single[0] > 0 ? -1 : 1;
  return single[0];
}

/** Each feature has a weight for each score, and the biases come last. */
function addLinearTerms(
  weights: number[],
  featureCount: number,
  scores: Score[],
  collector: TreeCollector,
): void {
  if (weights.length !== (featureCount + 1) * scores.length || !weights.every(Number.isFinite))
    throw new Damage('its weights do not fit its features');
  scores.forEach((score, at) => {
    score.constant += Math.fround(weights[featureCount * scores.length + at]);
    score.terms = range(featureCount).map((feature) => ({
      signal: collector.signalFor(feature, asLinearInput),
      weight: Math.fround(weights[feature * scores.length + at]),
    }));
  });
}
