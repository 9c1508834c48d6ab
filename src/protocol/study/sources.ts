import * as z from 'zod';
import { splitModelPath } from './model-files';
import { piecesSourcesSchema } from './pieces-sources';
import { readingSchema } from './reading';

/* A study's files and how they are read, declared as its options are. */

const taskSchema = z.enum(['regression', 'classification']);
export type Task = z.infer<typeof taskSchema>;

const file = z.string().min(1);

/** Which model meets which data, and how. */
export const sourcesSchema = z.object({
  model: file.meta({
    title: 'Model',
    value: 'FILE',
    description:
      "The model: ONNX, XGBoost's .json or .ubj, LightGBM's .txt, or in Python a .joblib, a .pkl or FILE.py:NAME.",
  }),
  data: file.meta({
    title: 'Data',
    value: 'FILE',
    description: 'The table: CSV, TSV, Parquet, xlsx or JSON Lines. To explain an image, a PNG or JPEG.',
  }),
  target: z.string().optional().meta({
    title: 'Target',
    value: 'COLUMN',
    description: 'The column that the model predicts. It is never a feature.',
  }),
  features: z.array(z.string()).min(1).optional().meta({
    title: 'Features',
    value: 'A,B,C',
    description:
      "Column order for a model with unnamed inputs. Default: the file's, less the target and any index.",
  }),
  mapping: z.record(z.string(), z.string()).optional().meta({
    title: 'Column mapping',
    flag: 'map',
    value: 'INPUT=COLUMN',
    description: "The column for one of the model's inputs, where their names differ.",
  }),
  task: taskSchema.optional().meta({
    title: 'Task',
    description: "What the model's output is. Default: read from the model and the target.",
  }),
  modelOutput: z.string().optional().meta({
    title: 'Model output',
    value: 'NAME',
    description:
      'Which output of the model is its prediction. Default: its probabilities, or else its first.',
  }),
  background: file.optional().meta({
    title: 'Background',
    value: 'FILE',
    description: 'Reference rows, all of which are used. Default: a seeded sample of the data.',
  }),
  graph: file.optional().meta({
    title: 'Graph',
    value: 'FILE',
    description: 'A causal graph over the columns, as DAGitty text (.dag) or DOT.',
  }),
  groups: z.record(z.string(), z.array(z.string()).min(1)).optional().meta({
    title: 'Groups',
    flag: 'group',
    value: 'NAME=A,B',
    description: 'Columns that count as one feature.',
  }),
  oneHot: z.boolean().optional().meta({
    title: 'One-hot columns',
    default: true,
    description: 'Whether to count each set of one-hot columns as one feature. Default: yes.',
  }),
  ...readingSchema.shape,
});

/** The sources of all analyses together, as a study holds them. Some analyses need no model. */
export const studySourcesSchema = sourcesSchema.extend({
  model: file.optional().meta(sourcesSchema.shape.model.meta() ?? {}),
  train: file.optional().meta({
    title: 'Training data',
    value: 'FILE',
    description: 'The table that the model was trained on.',
  }),
  new: file.optional().meta({
    title: 'New data',
    value: 'FILE',
    description: 'The table to compare the data with.',
  }),
  otherModel: file.optional().meta({
    title: 'Other model',
    value: 'FILE',
    description: 'The model to compare the model with.',
  }),
  validation: file.optional().meta({
    title: 'Validation data',
    value: 'FILE',
    description: 'The labelled table on which training data is valued.',
  }),
  test: file.optional().meta({
    title: 'Test data',
    value: 'FILE',
    description:
      'A labelled table that scores a choice made on the validation data. Default: a part of that.',
  }),
  attributions: file.optional().meta({
    title: 'Earlier attributions',
    value: 'FILE',
    description:
      'A JSON result of explain, which the method "shapley-prior" learns from. Default: 100 rows are explained first.',
  }),
  clientModels: z.array(file).min(1).optional().meta({
    title: 'Client models',
    value: 'FILE,FILE',
    description: 'One ONNX model for each client.',
  }),
  ...piecesSourcesSchema.shape,
});

/** The usual sources, and some of the further ones. */
export function sourcesWith(...keys: (keyof Sources)[]): z.ZodObject {
  return sourcesSchema.extend(Object.fromEntries(keys.map((key) => [key, studySourcesSchema.shape[key]])));
}

/** The sources of an analysis that needs no model. */
export const tableSourcesSchema = sourcesSchema
  .pick({
    data: true,
    target: true,
    features: true,
    graph: true,
    groups: true,
    oneHot: true,
  })
  .extend(readingSchema.shape);

export type Sources = z.infer<typeof studySourcesSchema>;

/** The sources that name a file. */
export const FILE_KEYS = [
  'model',
  'data',
  'background',
  'graph',
  'train',
  'new',
  'otherModel',
  'validation',
  'test',
  'attributions',
  'trainImages',
] as const;
export type FileKey = (typeof FILE_KEYS)[number];

/** `training data`, `other model`. */
export function nounOf(key: FileKey): string {
  return studySourcesSchema.shape[key].meta()?.title?.toLowerCase() ?? key;
}

export function filesOf(sources: Partial<Sources>): string[] {
  const paths = [...FILE_KEYS.flatMap((key) => sources[key] ?? []), ...(sources.clientModels ?? [])];
  return paths.map((path) => splitModelPath(path).file);
}

/** The same sources, with each file's path rewritten. */
export function withPaths<Named extends Sources>(sources: Named, rewrite: (file: string) => string): Named {
  const files = FILE_KEYS.flatMap((key) => (sources[key] ? [[key, rewrite(sources[key])] as const] : []));
  const clientModels = sources.clientModels?.map(rewrite);
  return { ...sources, ...Object.fromEntries(files), ...(clientModels && { clientModels }) };
}
