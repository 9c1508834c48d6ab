import { existsSync, readFileSync, rmSync } from 'node:fs';
import { afterEach, describe, expect, test } from 'vitest';
import { WorkerClient } from '../../../src/extension/jobs/worker-client';
import { scratchFolder } from '../../support/cli';
import { isAlive, lacks, PYTHON } from '../../support/python';

const scratch = scratchFolder();
const reason = lacks(['numpy']);
const [started, hold] = [scratch('started'), scratch('hold')];
const SCRIPT = `
import os, pathlib, time
pathlib.Path(${JSON.stringify(started)}).write_text(str(os.getpid()))

class model:
    def predict(rows):
        while os.path.exists(${JSON.stringify(hold)}):
            pathlib.Path(${JSON.stringify(hold)}).write_text("held")
            time.sleep(0.05)
        return rows[:, 0] * 3
`;
const study = {
  model: `${scratch('model.py', SCRIPT)}:model`,
  data: scratch('rows.csv', 'a,b\n1,2\n3,4\n'),
  options: {},
};

let worker;
const start = (choosePython) =>
  (worker = new WorkerClient({
    script: 'dist/worker.js',
    environment: () => ({}),
    log: () => {},
    choosePython,
  }));
const explain = (row) => worker.request('row', { study, row }).result;
const interpreter = () => Number(readFileSync(started, 'utf8'));
afterEach(() => worker.dispose());

/** Starts a job that stays inside the model. */
async function heldJob() {
  scratch('hold', '');
  const failure = explain(0).catch((error) => error.message);
  await expect.poll(() => readFileSync(hold, 'utf8'), { timeout: 30_000 }).toBe('held');
  return { failure };
}

test('without trust, no code runs, whichever of its models a study names', async () => {
  start(async () => undefined);
  const sample = {
    model: 'media/sample/model.onnx',
    data: 'media/sample/loans.csv',
    target: 'outcome',
    options: {},
  };
  const clientModels = [study.model, scratch('client.pkl', 'x')];
  for (const [name, asked] of [
    ['row', study],
    ['comparison', { ...sample, otherModel: study.model }],
    ['clientValues', { ...sample, clientModels }],
  ]) {
    await expect(worker.request(name, { study: asked, row: 0 }).result, name).rejects.toThrow(
      /runs the code in it.*not trusted.*Manage Workspace Trust/,
    );
  }
  expect(existsSync(started)).toBe(false);
});

describe.skipIf(reason)(`the interpreter${reason ? ` (skipped: ${reason})` : ''}`, () => {
  test('serves many jobs, comes back after it is killed in one, and ends with the worker', async () => {
    start(async () => ({ command: PYTHON }));
    expect((await explain(1)).explanation.values).toEqual([3, 0]);
    const first = interpreter();

    const { failure } = await heldJob();
    expect(interpreter()).toBe(first);
    process.kill(first, 'SIGKILL');
    expect(await failure).toMatch(/Python stopped unexpectedly .* while it ran model\.py:model/);
    rmSync(hold);
    expect((await explain(0)).explanation.values).toEqual([-3, 0]);

    await heldJob();
    const second = interpreter();
    expect(isAlive(second)).toBe(true);
    process.kill(worker.pid, 'SIGKILL');
    await expect.poll(() => isAlive(second), { timeout: 30_000 }).toBe(false);
  });
});
