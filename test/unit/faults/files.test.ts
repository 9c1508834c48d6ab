import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { readInputFile, writeAtomically } from '../../../src/data/files';
import { HANDLERS } from '../../../src/worker/handlers';
import { openSlot } from '../../../src/worker/saved';
import { serve } from '../../../src/worker/serve';
import { attrix, scratchFolder } from '../../support/cli';
import { steadyModel, THREE_COLUMNS } from '../../support/faulty-models';

const file = scratchFolder();
const model = file('model.onnx', steadyModel);
const isWindows = process.platform === 'win32';

afterEach(() => {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

function replace(name, make) {
  const replacement = make(fs.promises[name]);
  vi.spyOn(fs.promises, name).mockImplementation(replacement);
  syncBuiltinESMExports();
}

/** Calls `act` just after each reading of `target`, as another program might. */
function afterReading(target, act) {
  replace('readFile', (read) => async (name, ...rest) => {
    const bytes = await read(name, ...rest);
    if (name === target) act();
    return bytes;
  });
}

/** A file that holds "old", alone in a folder. */
function savedBefore(name = 'out.csv') {
  const out = path.join(fs.mkdtempSync(file('folder-')), name);
  fs.writeFileSync(out, 'old');
  return { out, folder: () => fs.readdirSync(path.dirname(out)), text: () => fs.readFileSync(out, 'utf8') };
}

describe('a file', () => {
  test('that is finished while it is read is read again', async () => {
    const [data, rest] = [file('growing.csv', 'a\n1\n'), ['2\n']];
    afterReading(data, () => rest.length > 0 && fs.appendFileSync(data, rest.pop()));
    expect(String(await readInputFile(data))).toBe('a\n1\n2\n');
  });

  test.each([
    ['keeps changing', (data) => fs.appendFileSync(data, '1,2,3\n'), /keeps changing while it is read/],
    ['is deleted', (data) => fs.rmSync(data), /Cannot read .*no such file/],
  ])('that %s while it is read is refused', async (_, act, message) => {
    const data = file('moving.csv', THREE_COLUMNS);
    afterReading(data, () => act(data));
    expect(await attrix('predict', '--model', model, '--data', data)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  });

  test('that was half-written, and grows during the run, is named in the warnings', async () => {
    const data = file('half.csv', THREE_COLUMNS);
    // The background is read after the data.
    const background = file('background.csv', THREE_COLUMNS);
    afterReading(background, () => fs.appendFileSync(data, '1,2,3\n'));
    const flags = ['--model', model, '--data', data, '--background', background, '--json'];
    const { stdout, stderr } = await attrix('explain', ...flags);
    expect(stderr).toMatch(/^warning: "half.csv" changed or went away during the run/);
    expect(JSON.parse(stdout).warnings).toEqual([expect.stringContaining('half-written')]);
  });

  test('that changes during a job leaves its saved result stale', async () => {
    const params = { study: { data: file('during.csv', THREE_COLUMNS), options: {} } };
    const slot = await openSlot(file('during'), 'audit', params);
    fs.appendFileSync(params.study.data, '1,2,3\n');
    await slot.save({ findings: [] });
    expect((await openSlot(file('during'), 'audit', params)).stale.files).toEqual(['during.csv']);
  });

  test('that another window has saved meanwhile is not overwritten', async () => {
    const { out, folder, text } = savedBefore();
    const replaces = createHash('sha256').update('old').digest('hex');
    await HANDLERS.saveText.handle({ file: out, text: 'first', replaces });
    await expect(HANDLERS.saveText.handle({ file: out, text: 'second', replaces })).rejects.toThrow(
      /changed elsewhere/,
    );
    expect([folder(), text()]).toEqual([['out.csv'], 'first']);
  });
});

describe('a full disk', () => {
  const fill = () =>
    replace('writeFile', (write) => async (name) => {
      await write(name, 'a part');
      throw Object.assign(new Error('ENOSPC'), { code: 'ENOSPC', syscall: 'write' });
    });

  test('is named, and leaves the old file and nothing else', async () => {
    const { out, folder, text } = savedBefore();
    fill();
    expect(
      await attrix('predict', '--model', model, '--data', file('a.csv', THREE_COLUMNS), '--out', out),
    ).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/out.csv": the disk is full/),
    });
    expect([folder(), text()]).toEqual([['out.csv'], 'old']);
  });

  test('does not cost a job in the editor its answer', async () => {
    const params = { study: { model, data: file('b.csv', THREE_COLUMNS), options: {} }, row: 0 };
    const log = vi.spyOn(console, 'error').mockImplementation(() => {});
    fill();
    const ending = await new Promise((resolve) => {
      const send = (message) => ['done', 'failed'].includes(message.type) && resolve(message);
      serve(send, file('full'))({ type: 'start', id: 1, name: 'row', params });
    });
    expect(ending.value.explanation.prediction).toBeCloseTo(1 - 4 + 1.5);
    await expect.poll(() => log.mock.calls.join()).toMatch(/disk is full/);
  });

  test.skipIf(isWindows).each([
    ['a batch', '--out "$0"'],
    ['standard output', '> "$0.printed"'],
  ])('under %s, as a limit on file size, ends with code 2', (_, redirection) => {
    const { out, text } = savedBefore();
    const data = file('long.csv', THREE_COLUMNS + '1,2,3\n'.repeat(100));
    const command = [process.execPath, 'dist/cli.js', 'explain', '--model', model, '--data', data, '--json'];
    const script = `ulimit -f 1; exec "$@" ${redirection}`;
    expect(spawnSync('sh', ['-c', script, out, ...command], { encoding: 'utf8' })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^error: Cannot write .*limit on file size.*\n$/),
    });
    expect(text()).toBe('old');
  });
});

describe.skipIf(isWindows)('a process that is ended while it saves', () => {
  const writer = file('writer.cjs');
  const contents = `
    import { writeAtomically } from './src/data/files';
    function* slowly() {
      for (let piece = 0; piece < 6000; piece++) {
        yield new Uint8Array(1);
        if (piece === 0) console.log('begun');
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
      }
    }
    writeAtomically(process.argv[2], slowly());`;
  buildSync({ stdin: { contents, resolveDir: '.' }, bundle: true, platform: 'node', outfile: writer });

  async function begin(out) {
    const child = spawn(process.execPath, [writer, out]);
    await once(child.stdout, 'data');
    return async (signal) => {
      child.kill(signal);
      expect(await once(child, 'exit')).toEqual([null, signal]);
    };
  }

  test.each(['SIGINT', 'SIGTERM'])('by %s leaves only the old file', async (signal) => {
    const { out, folder, text } = savedBefore();
    await (
      await begin(out)
    )(signal);
    expect([folder(), text()]).toEqual([['out.csv'], 'old']);
  });

  test('by SIGKILL is cleared up after by the next merge, and not while it lives', async () => {
    const { out, folder } = savedBefore();
    const shards = [0, 1, 2].map((index) => `test/fixtures/shards/version-1-${index}.json`);
    const merge = async () => expect((await attrix('merge', ...shards, '--out', out)).code).toBe(0);
    const end = await begin(out);
    await merge().finally(() => end('SIGKILL'));
    expect(folder()).toHaveLength(2);
    await merge();
    expect(folder()).toEqual(['out.csv']);
  });

  test('on another machine is cleared up after a day later', async () => {
    const { out, folder } = savedBefore();
    const [old, fresh] = ['0a', '0b'].map((name) => path.join(path.dirname(out), `.attrix-${name}.tmp`));
    for (const left of [old, fresh]) fs.writeFileSync(left, '');
    fs.utimesSync(old, new Date(0), new Date(0));
    await writeAtomically(out, 'new');
    expect(folder().sort()).toEqual(['.attrix-0b.tmp', 'out.csv']);
  });
});

test('a saved result with any byte changed is the same result, or none', async () => {
  const params = { study: { data: file('c.csv', THREE_COLUMNS), options: {} } };
  const value = { values: Array.from({ length: 30 }, (_, at) => 1 / (at + 3)) };
  await (await openSlot(file('bytes'), 'audit', params)).save(value);
  const saved = path.join(file('bytes'), fs.readdirSync(file('bytes'))[0]);
  const whole = fs.readFileSync(saved);
  const property = fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(7), async (at, bit) => {
    fs.writeFileSync(saved, whole.with(at, whole[at] ^ (1 << bit)));
    const { current, stale } = await openSlot(file('bytes'), 'audit', params);
    expect((current ?? stale)?.value ?? value).toEqual(value);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});
