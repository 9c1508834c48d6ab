import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { cutIntoGroves } from '../../../src/estimators/tree/groves';
import { SOURCE_DIGEST } from '../../../src/estimators/tree/loops-binary';
import { PATH_SHAPLEY } from '../../../src/estimators/tree/path-shapley';
import { treeShapley } from '../../../src/estimators/tree/tree-shapley';
import { runTasks } from '../../../src/math/pool';
import { borrow, endThreads, giveBack, threadCount } from '../../../src/math/threads';
import { range } from '../../../src/math/vectors';
import { Cancelled } from '../../../src/protocol/errors';
import { randomCase } from '../../support/forests';

const checkpoint = async () => {};
const { forest, rows, background } = randomCase(1, 5, 8, 50, 300, 40);
const groves = cutIntoGroves(forest, 31);

afterEach(async () => {
  vi.unstubAllEnvs();
  await endThreads();
});

/** Runs the groves as if they were a large job. This thread stops in its first task until `pause` is over. */
async function runGroves(threads, pause = checkpoint) {
  vi.stubEnv('ATTRIX_THREADS', String(threads));
  const run = vi.fn(PATH_SHAPLEY.run);
  const outputs = [];
  const work = {
    kernel: { name: PATH_SHAPLEY.name, run },
    tasks: groves.map((grove) => ({ grove, rows })),
    milliseconds: 1e6,
    take: (values) => outputs.push(values),
  };
  let paused;
  await runTasks(work, () => (paused ??= pause()));
  return { outputs, doneHere: run.mock.calls.length };
}

/** A thread takes its orders in turn, so once it has ended a later one it has done all that it could before. */
async function untilAThreadIsFree() {
  const { port1, port2: replies } = new MessageChannel();
  borrow(1)[0].postMessage({ kernel: 'none', replies }, [replies]);
  giveBack();
  await once(
    port1.on('message', () => {}),
    'close',
  );
}

test('other threads give the same bits, in the order of the tasks', async () => {
  const alone = await runGroves(1);
  expect(groves.length).toBeGreaterThan(3);
  expect(alone.doneHere).toBe(groves.length);
  const shared = await runGroves(3, untilAThreadIsFree);
  expect(shared.doneHere).toBeLessThanOrEqual(1);
  expect(shared.outputs).toEqual(alone.outputs);
});

test('the tasks of threads that die are done again', async () => {
  expect((await runGroves(2, endThreads)).outputs).toEqual((await runGroves(1)).outputs);
});

test('a cancelled job throws, and leaves the pool fit for the next', async () => {
  await expect(runGroves(2, () => Promise.reject(new Cancelled()))).rejects.toThrow(Cancelled);
  expect((await runGroves(2, untilAThreadIsFree)).outputs).toEqual((await runGroves(1)).outputs);
});

test('marginal values are the same at any thread count, after a cancelled count, and when jobs take turns', async () => {
  vi.stubEnv('ATTRIX_THREADS', '1');
  const alone = await treeShapley(forest, background)(rows, checkpoint);

  vi.stubEnv('ATTRIX_THREADS', '2');
  const explain = treeShapley(forest, background);
  await expect(explain(rows, () => Promise.reject(new Cancelled()))).rejects.toThrow(Cancelled);
  // Enough copies of the rows for threads to start.
  const copies = 20;
  const repeat = (values) => Float64Array.from(range(copies).flatMap(() => [...values]));
  const many = { count: copies * rows.count, signals: rows.signals.map(repeat) };
  const [large, small] = await Promise.all([explain(many, checkpoint), explain(rows, checkpoint)]);
  expect(Buffer.from(large.buffer).equals(Buffer.from(repeat(alone).buffer))).toBe(true);
  expect(small).toEqual(alone);
});

test.each(['0', '1.5', 'all'])('ATTRIX_THREADS=%s is refused', (value) => {
  vi.stubEnv('ATTRIX_THREADS', value);
  expect(threadCount).toThrow('Set it to a whole number from 1 to 256');
});

test('the WebAssembly was compiled from the present source, or else scripts/assemble.mjs must be run', () => {
  const source = readFileSync('assembly/tree-loops.ts', 'utf8').replaceAll('\r', '');
  expect(createHash('sha256').update(source).digest('hex')).toBe(SOURCE_DIGEST);
});
