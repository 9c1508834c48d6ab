import * as z from 'zod';
import { Damage } from '../boosted/ensemble';

/* The parts of XGBoost's model document that predictions depend on, from release 1.0 on. */

/** A schema for each of millions of numbers would be slow. NaN is read as null, and old files have booleans. */
const isNumber = (item: unknown): boolean =>
  typeof item === 'number' || item === null || typeof item === 'boolean';
const numbers = z.custom<number[]>((list) => Array.isArray(list) && list.every(isNumber));
/** Parameters are written as text. */
const count = z.union([z.string(), z.number()]).transform(Number).pipe(z.int().min(0));

const treeSchema = z.object({
  tree_param: z.object({ size_leaf_vector: count.default(0) }),
  left_children: numbers,
  right_children: numbers,
  split_indices: numbers,
  /** A split's threshold, or a leaf's value. */
  split_conditions: numbers,
  default_left: numbers,
  sum_hessian: numbers.default([]),
  base_weights: numbers.default([]),
  leaf_weights: numbers.optional(),
  split_type: numbers.default([]),
  categories: numbers.default([]),
  categories_nodes: numbers.default([]),
  categories_segments: numbers.default([]),
  categories_sizes: numbers.default([]),
});

const encodingSchema = z.object({ offsets: numbers.optional(), values: numbers });

const modelSchema = z.object({
  gbtree_model_param: z.object({ num_parallel_tree: count.optional() }).default({}),
  trees: z.array(treeSchema).default([]),
  /** The score that each tree adds to. */
  tree_info: numbers.default([]),
  /** The first tree of each round. */
  iteration_indptr: numbers.optional(),
  cats: z.object({ enc: z.array(encodingSchema) }).optional(),
  /** Of the linear booster. */
  weights: numbers.optional(),
});

const learnerSchema = z.object({
  attributes: z.record(z.string(), z.string()).default({}),
  feature_names: z.array(z.string()).default([]),
  feature_types: z.array(z.string()).default([]),
  learner_model_param: z.object({
    base_score: z.string(),
    num_class: count,
    num_feature: count.pipe(z.int().min(1)),
    num_target: count.default(1),
  }),
  objective: z.object({ name: z.string() }),
  gradient_booster: z.object({
    model: modelSchema.optional(),
    /** DART wraps the trees, and gives each a weight. */
    gbtree: z.object({ model: modelSchema }).optional(),
    weight_drop: numbers.optional(),
  }),
});

export type TreeEntry = z.infer<typeof treeSchema>;
export type Encoding = z.infer<typeof encodingSchema>;
export type BoosterModel = z.infer<typeof modelSchema>;
export type Learner = z.infer<typeof learnerSchema>;

export function learnerOf(document: unknown): Learner {
  const { data, error } = z.object({ learner: learnerSchema }).safeParse(document);
  if (data) return data.learner;
  throw new Damage(`${error.issues[0].path.join('.')} is missing or wrong`);
}
