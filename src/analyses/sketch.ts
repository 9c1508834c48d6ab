import { InputError } from '../protocol/errors';
import type { Options } from '../protocol/options/options';
import { type Job, withoutProgress } from './job';

/** Work that is over sooner needs nothing to stand in for it. Once it has made its fits, it often soon is. */
const PATIENCE_MS = { first: 40, fitted: 120 };

/** The rows that a sketch fits to or tests on, and those that it sends to the model for each feature. */
export const SKETCH = { rows: 200, modelRowsPerFeature: 100 };

export interface Sketching extends Job {
  /** There is no need for a sketch any more. */
  dismiss: () => void;
  /** The fits are made, so the work's own first estimate is worth waiting for a little longer. */
  postpone: () => void;
}

/**
 * For work that shows nothing for a long time, such as choosing a sampler. The job that is returned stops once,
 * at a checkpoint, to offer a rough answer. That shares no random numbers with the work, whose result is the same.
 */
export function sketching(job: Job, sketch: (quiet: Job) => Promise<void>): Sketching {
  let due = performance.now() + PATIENCE_MS.first;
  const postpone = (): void => void (due += PATIENCE_MS.fitted - PATIENCE_MS.first);
  const dismiss = (): void => void (due = Infinity);
  const interrupt = async (): Promise<void> => {
    dismiss();
    await job.checkpoint();
    // What is too little for a sketch may do for the work, which reports any real fault itself.
    await sketch(withoutProgress(job)).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
    });
  };
  return {
    ...job,
    dismiss,
    postpone,
    checkpoint: () => (performance.now() < due ? job.checkpoint() : interrupt()),
  };
}

/** A sampler that is quick to fit and to draw from. */
export const SKETCH_SAMPLER: Options = {
  sampler: 'copula',
  bandwidth: undefined,
  weightShare: undefined,
  mediatorSummary: undefined,
};
