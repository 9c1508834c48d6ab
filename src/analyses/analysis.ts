import type * as z from 'zod';
import type { Study } from '../protocol/options';
import type { Job } from './job';
import type { Loader } from './loader';
import type { Report } from './report';

/** A question that the command line can ask. */
export interface Analysis {
  description: string;
  /** Default: a model and its data. */
  sources?: z.ZodObject;
  options: z.ZodObject;
  /** It can also save a graph, even over the one that it read. */
  writesGraph?: boolean;
  example: string;
  run(study: Study, loader: Loader, job: Job): Promise<Report>;
}

/** The flags that open most examples. */
export const SAMPLE = '--model model.onnx --data loans.csv';
