import type * as Ort from 'onnxruntime-common';
import type { Runtime } from '../../protocol/results/results';
import { noticingStall } from '../stalls';
import type { Graph } from './graph';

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

/** Only a graph with a loop can run for ever, so others are spared the thread that watches for that. */
export function watchingLoops(graph: Graph, session: Ort.InferenceSession): Ort.InferenceSession {
  if (!graph.operators.has('Loop')) return session;
  const run = session.run.bind(session);
  const watched = (...values: Parameters<typeof run>): ReturnType<typeof run> =>
    noticingStall(graph.name, () => run(...values));
  return Object.assign(session, { run: watched });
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
