import { isDeepStrictEqual } from 'node:util';
import { Cancelled, messageOf } from '../../protocol/errors';
import { describeMoves } from '../../protocol/wording/moves';
import type { ParamsOf, RequestName, ResultOf, Stale } from '../../protocol/messages/requests';
import { hasFields } from '../../protocol/messages/view-updates';
import type { ActivityState } from '../../protocol/messages/views';
import { setCrowdAside } from './crowds';
import type { Listeners, Request, WorkerClient } from '../jobs/worker-client';

/** The latest run of one kind of request. Starting another cancels the one before. */
export class Activity<Name extends RequestName> {
  state: ActivityState<ResultOf<Name>> = { status: 'idle' };
  /** How long the last finished run took. */
  seconds = 0;
  private request?: Request<ResultOf<Name>>;
  /** The answer from before the files changed. One save may start several runs, and only the first is told of it. */
  private earlier?: Stale<ResultOf<Name>> & { question: string };

  constructor(
    readonly name: Name,
    private readonly worker: WorkerClient,
    private readonly onChange: (name: Name) => void,
  ) {}

  /** Resolves when the run has ended, however it did. */
  async start(params: ParamsOf<Name>): Promise<void> {
    this.request?.cancel();
    const started = performance.now();
    const origin: Pick<typeof this.state, 'change' | 'savedAt'> = {};
    const question = JSON.stringify(params);
    if (this.earlier?.question !== question) this.earlier = undefined;
    const listeners: Listeners<ResultOf<Name>> = {
      onProgress: (progress) => this.set({ ...this.state, progress }),
      onPartial: (value) => this.set({ ...this.state, value, isOutdated: false }),
      onReopened: (savedAt) => (origin.savedAt = savedAt),
      onStale: (found) => {
        this.earlier = { ...found, question };
        this.set({ ...this.state, value: found.value, change: { files: found.files } });
      },
    };
    // Whoever asks again for a result that is there wants it worked out anew.
    const request = this.worker.request(this.name, params, listeners, this.state.status === 'done');
    this.request = request;
    this.set({ status: 'running', value: this.state.value, isOutdated: true });

    const ending = await request.result.then(
      (value): typeof this.state => {
        const stale = this.earlier;
        if (stale)
          origin.change = { files: stale.files, moves: describeMoves(this.name, stale.value, value) };
        return { status: 'done', value, ...origin };
      },
      (error: unknown): typeof this.state => {
        if (!(error instanceof Cancelled)) return { status: 'failed', message: messageOf(error) };
        return { status: 'cancelled', value: this.state.isOutdated ? undefined : this.state.value };
      },
    );
    if (this.request !== request) return;
    this.request = undefined;
    this.seconds = (performance.now() - started) / 1000;
    this.set(ending);
  }

  /** At the user's wish. What has arrived so far stays. */
  cancel(): void {
    this.request?.cancel(true);
  }

  /** Stops the run, whose question is no longer asked. Its result stays until a view asks anew. */
  outdate(): void {
    this.request?.cancel();
    this.request = undefined;
    this.set({ status: 'idle', value: this.state.value, isOutdated: true });
  }

  private set(state: typeof this.state): void {
    this.state = { ...state, value: setCrowdAside(sharing(this.state.value, state.value)) };
    this.onChange(this.name);
  }
}

/** `value`, with the very fields of `before` where they are equal. Views are then neither sent those nor redraw them. */
function sharing<Value>(before: unknown, value: Value): Value {
  if (value === before || !hasFields(value) || !hasFields(before)) return value;
  const equal = Object.entries(before).filter(
    ([key, field]) => key in value && isDeepStrictEqual(field, value[key]),
  );
  return { ...value, ...Object.fromEntries(equal) };
}
