import type * as Ort from 'onnxruntime-common';
import type { Runtime } from '../../protocol/results';

export interface LoadedRuntime {
  name: Runtime;
  api: Pick<typeof Ort, 'InferenceSession' | 'Tensor'>;
}

let loading: Promise<LoadedRuntime> | undefined;

/** The native runtime, or the WebAssembly one where there is no binary that loads. */
export function loadRuntime(): Promise<LoadedRuntime> {
  // The native library reads this as it loads, and reports to Microsoft without it.
  process.env.ORT_DISABLE_TELEMETRY = '1';
  loading ??= process.env.ATTRIX_RUNTIME === 'web' ? loadWeb() : loadNative().catch(loadWeb);
  return loading;
}

async function loadNative(): Promise<LoadedRuntime> {
  const api = await import('onnxruntime-node');
  api.env.logLevel = 'fatal';
  return { name: 'native', api };
}

async function loadWeb(): Promise<LoadedRuntime> {
  const api = await import('onnxruntime-web');
  api.env.logLevel = 'fatal';
  api.env.wasm.numThreads = 1;
  return { name: 'web', api };
}
