import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import os from 'node:os';

/** Without it, Node reserves 10 GB of addresses for each WebAssembly memory. It can be set only at the start. */
const THRIFTY = '--disable-wasm-trap-handler';

/** Whether this process runs under `ulimit -v`, as jobs on a cluster often do, and has not allowed for that. */
export function needsRestart(): boolean {
  if (process.execArgv.includes(THRIFTY) || process.env.NODE_OPTIONS?.includes(THRIFTY)) return false;
  try {
    return /^Max address space\s+\d/m.test(readFileSync('/proc/self/limits', 'utf8'));
  } catch {
    return false;
  }
}

/** Runs the same command in a Node that spares addresses, and ends as that does. */
export function restart(): void {
  const child = spawn(process.execPath, [THRIFTY, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: 'inherit',
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => child.kill(signal));
  child.on('exit', (code, signal) => process.exit(code ?? 128 + os.constants.signals[signal!]));
}
