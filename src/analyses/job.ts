/** What a running analysis may ask of whoever runs it. */
export interface Job {
  /** Lets other work run, and throws `Cancelled` if the job was cancelled. Cheap enough to call often. */
  checkpoint: () => Promise<void>;
  progress: (done: number, total: number) => void;
  /** Where it may keep what later runs build on. On the command line, `--explainers` names it. */
  folder?: string;
}

/** Offers a partial result, which is built only if it is time to send one, or if it `isMilestone`. */
export type Offer<Value> = (partial: () => Value, isMilestone?: boolean) => void;

/** For a caller that neither cancels nor watches. */
export const UNWATCHED: Job = { checkpoint: () => Promise.resolve(), progress: () => undefined };

/** For a part of the work whose own progress would send the job's bar back to the start. */
export const withoutProgress = (job: Job): Job => ({ ...job, progress: UNWATCHED.progress });
