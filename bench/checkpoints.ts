import { Loader } from '../src/analyses/setup/loader';
import { Cancelled } from '../src/protocol/errors';
import type { Study } from '../src/protocol/options/options';
import { throttle } from '../src/protocol/throttle';
import { HANDLERS } from '../src/worker/handlers';
import { Memory } from '../src/worker/memory';
import { adultStudy, type EditorJob, editorJobs } from './editor/jobs';
import type { Figure } from './support/figure';
import type { Folders } from './support/peers';

/** A job that has not ended by then is cancelled. */
const WATCHED_MS = Number(process.env.WATCHED_MS ?? 20_000);
/** The editor's limit is 500 ms, of which messages and drawing take about 100. */
const FIRST_MS = 400;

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
  const figures = await opening(adultStudy(folders));
  for (const job of editorJobs(folders)) {
    const { firstMs, gapMs, hasEnded } = await watch(job, WATCHED_MS, () => performance.now());
    const detail = hasEnded ? undefined : `in its first ${WATCHED_MS / 1000} s`;
    if (job.isSampled)
      figures.push({ name: `${job.title}: ms to the first estimate`, value: firstMs, atMost: FIRST_MS });
    figures.push({ name: `${job.title}: most ms between checkpoints`, value: gapMs, atMost: 200, detail });
  }
  return figures;
}

/** Files are read for all jobs that need them, so a cancel waits for the file at hand. */
async function opening(study: Study): Promise<Figure[]> {
  const loader = new Loader();
  const steps = {
    'read the table': () => loader.table(study.data, study),
    'read the model': () => loader.model(study),
    'start the runtime and the model': () => loader.setup(study),
  };
  const figures: Figure[] = [];
  for (const [what, step] of Object.entries(steps)) {
    const start = performance.now();
    await step();
    figures.push({
      name: `ms to ${what}, with no checkpoint`,
      value: performance.now() - start,
      atMost: 200,
    });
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
  const mayOffer = throttle(400);
  const offer = (partial: () => unknown, isMilestone?: boolean): void => {
    if (!mayOffer() && !isMilestone) return;
    // Building it takes time too, as in the worker.
    if (hasEstimate(partial())) show();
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
