import type * as z from 'zod';
import type { Study } from '../protocol/options/options';
import type { Job } from './job';
import type { Loader } from './setup/loader';
import type { Report } from './output/report';
import type { OwnFormat } from './output/save';

/** A question that the command line can ask. */
export interface Analysis {
  description: string;
  /** Default: a model and its data. */
  sources?: z.ZodObject;
  options: z.ZodObject;
  /** What it can be saved as, besides JSON and CSV. A graph may be saved over the one that was read. */
  ownFormat?: OwnFormat;
  /** Where it is saved when neither `--out` nor `--json` is given. */
  defaultOut?(study: Study): string;
  example: string;
  /** Whether it heeds a `Batch`. */
  takesBatch?: boolean;
  run(study: Study, loader: Loader, job: Job, batch?: Batch): Promise<Report>;
}

/** One of `count` equal stretches of the rows, numbered from 0. */
export interface ShardName {
  index: number;
  count: number;
}

/** How one run is carried out. It changes no number, so no study holds it. */
export interface Batch {
  /** Where the result will be saved. Finished rows are kept beside it meanwhile. */
  out?: string;
  shard?: ShardName;
  /** Takes remarks about this run that have no place in its result. */
  tell: (text: string) => void;
}

/** The flags that open most examples. */
export const SAMPLE = '--model model.onnx --data loans.csv';
