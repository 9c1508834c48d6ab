import { setImmediate as nextTurn } from 'node:timers/promises';
import { MessageChannel, type MessagePort, receiveMessageOnPort, type Worker } from 'node:worker_threads';
import { IS_OVER, type Kernel, NEXT_TASK, type Order, type Reply, sharedArray } from './kernel';
import { borrow, giveBack } from './threads';

export interface Work<Task, Output> {
  kernel: Kernel<Task, Output>;
  /** How the work is cut must not depend on the number of threads, or sums would. */
  tasks: Task[];
  /** A guess at the time of all tasks on one thread. */
  milliseconds: number;
  /** Gets the outputs in the order of the tasks, whichever finishes first. */
  take: (output: Output, index: number) => void;
}

/** A thread takes about this long to start and warm up. */
const WORTH_A_THREAD_MS = 40;
const CHECKPOINT_EVERY_MS = 10;

/** Does the tasks on this thread and, if they are large enough, on the pool's. Each takes the next when it is free. */
export async function runTasks<Task, Output>(
  work: Work<Task, Output>,
  checkpoint: () => Promise<void>,
): Promise<void> {
  const { kernel, tasks, milliseconds, take } = work;
  const useful = Math.min(tasks.length - 1, Math.floor(milliseconds / WORTH_A_THREAD_MS));
  if (useful < 1) {
    for (const [index, task] of tasks.entries()) take(await finish(kernel.run(task), checkpoint), index);
    return;
  }
  const threads = borrow(useful);
  const team = new Team(work);
  try {
    for (const thread of threads) team.enlist(thread);
    await team.run(checkpoint);
  } finally {
    team.dismiss();
    giveBack();
  }
}

async function finish<Output>(
  steps: Generator<void, Output, void>,
  checkpoint: () => Promise<void>,
): Promise<Output> {
  try {
    for (;;) {
      const step = steps.next();
      await checkpoint();
      if (step.done) return step.value;
    }
  } finally {
    // Lets a cancelled kernel tidy up.
    steps.return(undefined as never);
  }
}

/** The threads that share one list of tasks. */
class Team<Task, Output> {
  private readonly control = sharedArray(Int32Array, 2);
  /** A port closes when its thread has run out of tasks, or has died. */
  private readonly ports = new Set<MessagePort>();
  /** Outputs that wait for an earlier one. */
  private readonly waiting = new Map<number, Output>();
  private taken = 0;
  private wake?: () => void;

  constructor(private readonly work: Work<Task, Output>) {}

  enlist(thread: Worker): void {
    const { port1: port, port2: replies } = new MessageChannel();
    port.on('message', ({ index, output }: Reply<Output>) => {
      this.waiting.set(index, output);
      this.wake?.();
    });
    port.on('close', () => this.ports.delete(port));
    this.ports.add(port);
    const { kernel, tasks } = this.work;
    const order: Order = { kernel: kernel.name, tasks, control: this.control, replies };
    thread.postMessage(order, [replies]);
  }

  async run(checkpoint: () => Promise<void>): Promise<void> {
    const { kernel, tasks } = this.work;
    for (;;) {
      // Work that only this thread can do, such as running the model, goes first.
      await nextTurn();
      const next = Atomics.add(this.control, NEXT_TASK, 1);
      this.handOver();
      if (this.taken === tasks.length) return;
      if (next < tasks.length || this.ports.size === 0) {
        // With no thread left, a task that is still missing was lost with one.
        const index = next < tasks.length ? next : this.taken;
        this.waiting.set(index, await finish(kernel.run(tasks[index]), checkpoint));
      } else {
        await this.pause();
        await checkpoint();
      }
    }
  }

  dismiss(): void {
    Atomics.store(this.control, IS_OVER, 1);
    for (const port of this.ports) port.close();
  }

  private handOver(): void {
    // While this thread computes, no events arrive.
    for (const port of this.ports) {
      for (let received; (received = receiveMessageOnPort(port));) {
        const { index, output } = received.message as Reply<Output>;
        this.waiting.set(index, output);
      }
    }
    for (; this.waiting.has(this.taken); this.waiting.delete(this.taken++))
      this.work.take(this.waiting.get(this.taken)!, this.taken);
  }

  private async pause(): Promise<void> {
    let timer;
    await new Promise<void>((wake) => (timer = setTimeout((this.wake = wake), CHECKPOINT_EVERY_MS)));
    clearTimeout(timer);
  }
}
