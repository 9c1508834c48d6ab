import { Cancelled } from '../src/protocol/errors';
import { HANDLERS } from '../src/worker/handlers';
import { Memory } from '../src/worker/memory';
import { type EditorJob, editorJobs } from './editor/jobs';
import type { Figure } from './figure';
import type { Folders } from './peers';

/** A job that has not ended by then is cancelled. */
const WATCHED_MS = 5000;

export interface Watched {
  /** Until the first partial result, or else the result. */
  firstMs: number;
  /** The longest time in which a cancel would have gone unnoticed, and the calls that ended it. */
  gapMs: number;
  gapEnd?: string;
  hasEnded: boolean;
}

/** Each job of the editor, with its files read and nothing fitted: its first estimate, and how soon it can stop. */
export async function run(folders: Folders): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const job of editorJobs(folders)) {
    const { firstMs, gapMs, hasEnded } = await watch(job, WATCHED_MS, () => performance.now());
    const detail = hasEnded ? undefined : `in its first ${WATCHED_MS / 1000} s`;
    if (job.isSampled)
      figures.push({ name: `${job.title}: ms to the first estimate`, value: firstMs, atMost: 500 });
    figures.push({ name: `${job.title}: most ms between checkpoints`, value: gapMs, atMost: 200, detail });
  }
  return figures;
}

export async function watch(
  { name, study, wish }: EditorJob,
  mostMs: number,
  now: () => number,
): Promise<Watched> {
  const memory = new Memory();
  const query = { offset: 0, sortBy: 0, descending: false };
  const params = { study, row: 0, all: false, query, wish };
  // As in the editor, where the study is inspected as it opens.
  await HANDLERS.inspect.handle({ study }, { memory } as never);

  const start = now();
  const watched: Watched = { firstMs: Infinity, gapMs: 0, hasEnded: true };
  let last = start;
  const pass = (): void => {
    const gapMs = now() - last;
    if (gapMs > watched.gapMs) Object.assign(watched, { gapMs, gapEnd: new Error().stack });
    last += gapMs;
  };
  const show = (): void => void (watched.firstMs = Math.min(watched.firstMs, now() - start));
  const checkpoint = (): Promise<void> => {
    pass();
    return last - start > mostMs ? Promise.reject(new Cancelled()) : Promise.resolve();
  };
  const offer = (partial: () => unknown): void => {
    if (watched.firstMs === Infinity && hasEstimate(partial())) show();
  };
  try {
    await HANDLERS[name].handle(params as never, { memory, checkpoint, offer, progress: () => undefined });
    show();
  } catch (error) {
    if (!(error instanceof Cancelled)) throw error;
    watched.hasEnded = false;
  }
  pass();
  return watched;
}

/** An image is offered before any value of it is known. */
function hasEstimate(partial: unknown): boolean {
  return !Object.hasOwn(partial as object, 'pixels') || Object.hasOwn(partial as object, 'explained');
}
