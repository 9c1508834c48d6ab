import { Cancelled, messageOf } from '../protocol/errors';
import type { ParamsOf, RequestName, ResultOf } from '../protocol/requests';
import type { ActivityState } from '../protocol/views';
import type { Request, WorkerClient } from './worker-client';

/** The latest run of one kind of request. Starting another cancels the one before. */
export class Activity<Name extends RequestName> {
  state: ActivityState<ResultOf<Name>> = { status: 'idle' };
  /** How long the last finished run took. */
  seconds = 0;
  private request?: Request<ResultOf<Name>>;

  constructor(
    readonly name: Name,
    private readonly worker: WorkerClient,
    private readonly onChange: (name: Name) => void,
  ) {}

  /** Resolves when the run has ended, however it did. */
  async start(params: ParamsOf<Name>): Promise<void> {
    this.request?.cancel();
    const started = performance.now();
    const request = this.worker.request(this.name, params, {
      onProgress: (progress) => this.set({ ...this.state, progress }),
      onPartial: (value) => this.set({ ...this.state, value, isOutdated: false }),
    });
    this.request = request;
    this.set({ status: 'running', value: this.state.value, isOutdated: true });

    const ending = await request.result.then(
      (value): typeof this.state => ({ status: 'done', value }),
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
    this.state = state;
    this.onChange(this.name);
  }
}
