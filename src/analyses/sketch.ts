import { InputError } from '../protocol/errors';
import type { Options } from '../protocol/options';
import { type Job, withoutProgress } from './job';

/** Work that is over sooner needs nothing to stand in for it. */
const PATIENCE_MS = 60;

/** The rows that a sketch fits to or tests on, and those that it sends to the model for each feature. */
export const SKETCH = { rows: 200, modelRowsPerFeature: 200 };

export interface Sketching extends Job {
  /** There is no need for a sketch any more. */
  dismiss: () => void;
}

/**
 * For work that shows nothing for a long time, such as choosing a sampler. The job that is returned stops once,
 * at a checkpoint, to offer a rough answer. That shares no random numbers with the work, whose result is the same.
 */
export function sketching(job: Job, sketch: (quiet: Job) => Promise<void>): Sketching {
  let due = performance.now() + PATIENCE_MS;
  const dismiss = (): void => void (due = Infinity);
  const interrupt = async (): Promise<void> => {
    dismiss();
    await job.checkpoint();
    // What is too little for a sketch may do for the work, which reports any real fault itself.
    await sketch(withoutProgress(job)).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
    });
  };
  return { ...job, dismiss, checkpoint: () => (performance.now() < due ? job.checkpoint() : interrupt()) };
}

/** A sampler that is quick to fit and to draw from. */
export const SKETCH_SAMPLER: Options = {
  sampler: 'copula',
  bandwidth: undefined,
  weightShare: undefined,
  mediatorSummary: undefined,
};
