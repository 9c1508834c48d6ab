import { Cancelled, InputError, messageOf } from '../protocol/errors';
import { isMemoryRefused, LESS_MEMORY } from '../protocol/messages/faults';
import type { FromWorker, ParamsOf, RequestName, ToWorker } from '../protocol/messages/requests';
import { throttle } from '../protocol/throttle';
import type { Context, Handler } from './handler';
import { HANDLERS } from './handlers';
import { Memory } from './memory';
import { openSlot } from './saved';
import { Scheduler } from './scheduler';

/** Views redraw for each message, so a job sends no more than one of each kind in these times. */
const PROGRESS_MS = 100;
const PARTIAL_MS = 400;
/** A row that the cursor has moved to is saved if it stays this long. */
const CURSOR_RESTS_MS = 200;

/** Returns the function that takes each message from the extension host. Results are saved in `folder`. */
export function serve(
  send: (message: FromWorker) => void,
  folder?: string,
  scheduler = new Scheduler(),
): (message: ToWorker) => void {
  const memory = new Memory();
  let lastRow: number | undefined;
  let savingRow: NodeJS.Timeout | undefined;

  const start = async <Name extends RequestName>(
    id: number,
    name: Name,
    params: ParamsOf<Name>,
    isAfresh = false,
  ): Promise<void> => {
    const handler: Handler<Name> = HANDLERS[name];
    const [mayReport, mayOffer] = [throttle(PROGRESS_MS), throttle(PARTIAL_MS)];
    const context: Omit<Context<unknown>, 'checkpoint'> = {
      memory,
      folder,
      progress: (done, total) => mayReport() && send({ id, type: 'progress', progress: { done, total } }),
      offer: (partial, isMilestone) =>
        (mayOffer() || isMilestone) && send({ id, type: 'partial', value: partial() }),
    };
    const row = name === 'row' ? (params as ParamsOf<'row'>).row : lastRow;
    const isMove = lastRow !== undefined && row !== lastRow;
    lastRow = row;
    if (name === 'row') clearTimeout(savingRow);
    try {
      const value = await scheduler.run(id, handler.priority, async (checkpoint) => {
        const slot = folder ? await openSlot(folder, name, params) : undefined;
        if (slot?.current && !isAfresh) {
          const { savedAt, value } = slot.current;
          if (savedAt < performance.timeOrigin) send({ id, type: 'reopened', savedAt });
          return value;
        }
        if (slot?.stale) send({ id, type: 'stale', stale: slot.stale });
        const value = await handler.handle(params, { ...context, checkpoint });
        // A result that cannot be saved is still an answer.
        const save = async (): Promise<void> =>
          slot?.save(value).catch((error: unknown) => console.error(messageOf(error)));
        // Saving would double the time that a tree model takes to follow the cursor.
        if (isMove) savingRow = setTimeout(() => void save(), CURSOR_RESTS_MS);
        else await save();
        return value;
      });
      send({ id, type: 'done', value });
    } catch (error) {
      send(describeFailure(id, error));
    }
  };

  return (message) => {
    if (message.type === 'cancel') scheduler.cancel(message.id);
    else void start(message.id, message.name, message.params as ParamsOf<RequestName>, message.isAfresh);
  };
}

function describeFailure(id: number, error: unknown): FromWorker {
  if (error instanceof Cancelled) return { id, type: 'cancelled' };
  if (error instanceof InputError) return { id, type: 'failed', message: error.message };
  if (isMemoryRefused(error))
    return { id, type: 'failed', message: `The job ran out of memory. ${LESS_MEMORY}` };
  const message = `Attrix failed by a fault of its own: ${messageOf(error)}. The Attrix output channel has the details.`;
  return { id, type: 'failed', message, stack: error instanceof Error ? error.stack : undefined };
}
