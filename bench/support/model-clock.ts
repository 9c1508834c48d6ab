/** Counts the time inside ONNX Runtime's native `run`, and nothing around it. */
import { createRequire } from 'node:module';
import path from 'node:path';
import { loadRuntime } from '../../src/models/onnx/runtime';

interface Binding {
  InferenceSession: new () => { run: (...args: unknown[]) => unknown };
}

/** `read` gives the seconds so far, of the sessions that were opened between this call and `stop`. */
export async function startModelClock(): Promise<{ read: () => number; stop: () => void }> {
  await loadRuntime();
  const require = createRequire(path.resolve('package.json'));
  const { binding } = require('onnxruntime-node/dist/binding') as { binding: Binding };
  const Plain = binding.InferenceSession;
  let milliseconds = 0;
  binding.InferenceSession = class extends Plain {
    constructor() {
      super();
      const plainRun = this.run.bind(this);
      const value = (...args: unknown[]): unknown => {
        const start = performance.now();
        const outputs = plainRun(...args);
        milliseconds += performance.now() - start;
        return outputs;
      };
      Object.defineProperty(this, 'run', { value });
    }
  };
  return { read: () => milliseconds / 1000, stop: () => void (binding.InferenceSession = Plain) };
}
