import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { forkOptions, WorkerClient } from '../../../src/extension/jobs/worker-client';
import { WorkerWitness } from '../../../src/extension/jobs/worker-faults';
import { STALL_MARK } from '../../../src/protocol/messages/faults';
import { HANDLERS } from '../../../src/worker/handlers';
import { serve } from '../../../src/worker/serve';
import { scratchFolder } from '../../support/cli';
import { endlessModel, stuckPython, THREE_COLUMNS } from '../../support/faulty-models';
import { isAlive, lacks, PYTHON } from '../../support/python';

const file = scratchFolder();
const data = file('rows.csv', THREE_COLUMNS);
const endless = { model: file('endless.onnx', endlessModel), data, options: {} };
const SLOWLY = { timeout: 60_000 };

let worker;
afterEach(() => worker?.dispose());
const start = (environment, settings = {}) =>
  (worker = new WorkerClient({
    script: 'dist/worker.js',
    environment: () => environment,
    log: () => {},
    ...settings,
  }));
const nextJob = () => worker.request('rowAtLine', { data, line: 3 }).result;

test('a worker whose heap is full says so, and the next job gets a new one', async () => {
  const hog = `process.on('message', ({ name }) => {
    for (const kept = []; name === 'audit'; ) kept.push(new Array(1e5).fill(0.5));
  });`;
  start({ NODE_OPTIONS: `--max-old-space-size=64 --require ${JSON.stringify(file('hog.cjs', hog))}` });
  const failing = worker.request('audit', { study: { data, options: {} } }).result;
  await expect(failing).rejects.toThrow(/worker ran out of memory/);
  expect(await nextJob()).toBe(2);
});

test.each([
  ['SIGKILL', [3, 4], /ran out of memory/],
  ['SIGKILL', [3, 3], /killed by another program\. /],
  ['SIGKILL', [NaN, NaN], /killed by another program, or by the system for want of memory/],
  ['SIGTERM', [3, 4], /killed by another program\. /],
  ['SIGSEGV', [3, 4], /\(SIGSEGV\): it crashed/],
])("an end by %s, with the system's kills for memory at %j, is told as %s", (cause, counts, message) => {
  expect(new WorkerWitness(vi.fn(), () => counts.shift()).explain(cause)).toMatch(message);
});

test('an array that memory cannot hold fails only its job', async () => {
  const handle = vi
    .spyOn(HANDLERS.rowAtLine, 'handle')
    .mockImplementation(async () => new ArrayBuffer(2 ** 52));
  onTestFinished(() => handle.mockRestore());
  const answer = new Promise((send) => serve(send)({ type: 'start', id: 1, name: 'rowAtLine', params: {} }));
  expect(await answer).toMatchObject({ type: 'failed', message: expect.stringMatching(/ran out of memory/) });
});

test('a model that hangs is named, its jobs can be stopped, and the next job works', async () => {
  start({ ATTRIX_PATIENCE: '0.1' }, { onStall: (_, stopJobs) => stopJobs() });
  const { result } = worker.request('row', { study: endless, row: 0 });
  const { pid } = worker;
  await expect(result).rejects.toThrow(/^endless.onnx has not answered for 0.1 s.* stopped/);
  await expect.poll(() => isAlive(pid), SLOWLY).toBe(false);
  expect(await nextJob()).toBe(2);
});

/** Stands for the extension host. It holds Python in one job, and on a line of input the worker in another. */
const hostScript = (studies) => `
  const options = { ...${JSON.stringify({ ...forkOptions({}), env: undefined })}, env: process.env };
  const worker = require('node:child_process').fork('dist/worker.js', [], options);
  console.log(worker.pid);
  worker.stdout.pipe(process.stdout);
  worker.on('message', ({ type, id }) => {
    if (type === 'whichPython') worker.send({ type: 'python', id, choice: { command: ${JSON.stringify(PYTHON)} } });
  });
  const studies = ${JSON.stringify(studies)};
  const next = () => worker.send({ type: 'start', id: studies.length, name: 'inspect', params: { study: studies.shift() } });
  next();
  process.stdin.on('data', next);`;

test.skipIf(process.platform === 'win32' || lacks(['numpy']))(
  'a host that is killed leaves no worker and no Python, though both are stuck (needs numpy)',
  async () => {
    const stuck = { model: `${file('stuck.py', stuckPython(file('pid')))}:predict`, data, options: {} };
    const env = { ...process.env, ATTRIX_PATIENCE: '0.1' };
    const host = spawn(process.execPath, [file('host.cjs', hostScript([stuck, endless]))], { env });
    const pids = [];
    onTestFinished(() => [host.pid, ...pids].filter(isAlive).forEach((pid) => process.kill(pid, 'SIGKILL')));
    let output = '';
    host.stdout.on('data', (text) => (output += text));

    const python = () => (existsSync(file('pid')) ? Number(readFileSync(file('pid'), 'utf8')) : 0);
    await expect.poll(python, SLOWLY).toBeGreaterThan(0);
    await expect.poll(() => output, SLOWLY).toContain(`${STALL_MARK}stuck.py:predict has not answered`);
    pids.push(parseInt(output), python());
    host.stdin.write('\n');
    await expect.poll(() => output, SLOWLY).toContain(`${STALL_MARK}endless.onnx`);

    expect(pids.map(isAlive)).toEqual([true, true]);
    host.kill('SIGKILL');
    await expect.poll(() => pids.map(isAlive), SLOWLY).toEqual([false, false]);
  },
);
