import { type MessagePort, parentPort } from 'node:worker_threads';

/** Numeric work that any thread can do. `src/worker/thread.ts` lists those that the pool's threads know. */
export interface Kernel<Task, Output> {
  name: string;
  /**
   * Must give the same output on any thread, and must not load ONNX Runtime. It yields every few milliseconds, where
   * it can be paused or dropped. Other jobs may run meanwhile, so it keeps no state outside the call.
   */
  run(task: Task): Generator<void, Output, void>;
}

/** What each thread is sent. The tasks are copied, except for arrays in shared memory. */
export interface Order {
  kernel: string;
  tasks: unknown[];
  /** Shared by all threads, with the cells `NEXT_TASK` and `IS_OVER`. */
  control: Int32Array;
  replies: MessagePort;
}

export interface Reply<Output> {
  index: number;
  output: Output;
}

export const NEXT_TASK = 0;
export const IS_OVER = 1;

/** Makes this thread one of the pool's. */
export function serveKernels(kernels: Kernel<never, unknown>[]): void {
  parentPort?.on('message', (order: Order) => {
    try {
      const kernel = kernels.find(({ name }) => name === order.kernel);
      if (kernel) carryOut(kernel, order);
    } finally {
      order.replies.close();
    }
  });
}

function carryOut(kernel: Kernel<never, unknown>, { tasks, control, replies }: Order): void {
  for (let index; (index = Atomics.add(control, NEXT_TASK, 1)) < tasks.length;) {
    const steps = kernel.run(tasks[index] as never);
    let step;
    do {
      if (Atomics.load(control, IS_OVER)) return void steps.return(undefined);
      step = steps.next();
    } while (!step.done);
    // A transfer would spare a copy, but V8 slows down all typed arrays once one buffer has been detached.
    replies.postMessage({ index, output: step.value });
  }
}

interface ArrayType<Values> {
  new (buffer: SharedArrayBuffer): Values;
  BYTES_PER_ELEMENT: number;
}

/** Zeros that threads see without a copy. Such memory is freed late, so it suits what lasts, such as a model. */
export function sharedArray<Values>(type: ArrayType<Values>, length: number): Values {
  return new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));
}

export function sharedCopy<Values extends { set(values: ArrayLike<number>): void }>(
  type: ArrayType<Values>,
  values: ArrayLike<number>,
): Values {
  const copy = sharedArray(type, values.length);
  copy.set(values);
  return copy;
}
