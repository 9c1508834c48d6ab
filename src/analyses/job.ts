/** What a running analysis may ask of whoever runs it. */
export interface Job {
  /** Lets other work run, and throws `Cancelled` if the job was cancelled. Cheap enough to call often. */
  checkpoint: () => Promise<void>;
  progress: (done: number, total: number) => void;
}

/** For a caller that neither cancels nor watches. */
export const UNWATCHED: Job = { checkpoint: () => Promise.resolve(), progress: () => undefined };
