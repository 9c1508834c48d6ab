/** The two models that the sampling benchmarks treat as black boxes, with their exact values. */
import path from 'node:path';
import { explainRows } from '../../src/analyses/explain/explain';
import { openInquiry } from '../../src/analyses/explain/inquiry';
import { UNWATCHED } from '../../src/analyses/job';
import { Loader } from '../../src/analyses/setup/loader';
import { Moments } from '../../src/math/moments';
import { norm, range } from '../../src/math/vectors';
import type { Options, Study } from '../../src/protocol/options/options';
import type { ExplainResult } from '../../src/protocol/results/results';
import { type Folders, modelFolder } from './peers';

export const ROW_COUNT = 10;

const BLACK_BOXES = {
  network: { model: 'nhanes-mlp', dataset: 'nhanes.csv', exactMethod: 'exact' },
  'wide trees': { model: 'adult-wide-trees', dataset: 'adult.csv', exactMethod: 'tree' },
} as const;

/** Explains the first rows, with the files read and any sampler fitted. */
export type Prepared = (rowCount: number) => Promise<ExplainResult>;

export interface BlackBox {
  name: string;
  folder: string;
  /** The exact values of each row, against a background of 100. */
  truth: number[][];
  prepare: (options: Options) => Promise<Prepared>;
  /** The distance from a row's exact values, as a share of their length. */
  errorOf: (values: number[], row: number) => number;
}

export function studyIn(folder: string): Omit<Study, 'options'> {
  const [model, data, background] = ['model.onnx', 'labelled.csv', 'background.csv'].map((file) =>
    path.join(folder, file),
  );
  return { model, data, background, target: 'label', oneHot: false };
}

export async function prepare(study: Study, loader: Loader): Promise<Prepared> {
  const inquiry = await openInquiry(study, loader, UNWATCHED);
  return (rowCount) => explainRows(inquiry, range(rowCount), UNWATCHED);
}

export async function openBlackBox(folders: Folders, name: keyof typeof BLACK_BOXES): Promise<BlackBox> {
  const { model, dataset, exactMethod } = BLACK_BOXES[name];
  const folder = modelFolder(folders, model, dataset);
  const loader = new Loader();
  const exact = await prepare({ ...studyIn(folder), options: { method: exactMethod } }, loader);
  const truth = (await exact(ROW_COUNT)).rows.map(({ values }) => values);
  return {
    name,
    folder,
    truth,
    prepare: (options) => prepare({ ...studyIn(folder), options: { ...options, method: 'sampled' } }, loader),
    errorOf: (values, row) => norm(values.map((value, at) => value - truth[row][at])) / norm(truth[row]),
  };
}

/** The standard deviation of each number over some runs. */
export function spreadsOf(runs: number[][]): Float64Array {
  const moments = new Moments(runs[0].length);
  for (const values of runs) moments.add(values);
  return moments.variances().map(Math.sqrt);
}

export const inMilliseconds = (seconds: number): string => `${(1000 * seconds).toFixed(1)} ms`;
