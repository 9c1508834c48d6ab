import { copyFileSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { UNWATCHED } from '../../../src/analyses/job';
import { keyOf } from '../../../src/analyses/learned/content-key';
import { readExplainer } from '../../../src/analyses/learned/explainer-file';
import { findTrained, trainOnce } from '../../../src/analyses/learned/store';
import { Loader } from '../../../src/analyses/setup/loader';
import { Network } from '../../../src/learn/network/network';
import { constant, input } from '../../../src/learn/network/tensor';
import { Cancelled } from '../../../src/protocol/errors';
import { Scheduler } from '../../../src/worker/scheduler';
import { scratchFolder } from '../../support/cli';

const scratch = scratchFolder();
const subjectOf = (settings, more = {}) => ({ kind: 'doubler', settings, ...more });
const jobIn = (name) => ({ ...UNWATCHED, folder: scratch(name) });

/** A training of five steps that counts them. */
function trainer(onStep = () => {}) {
  const counts = { starts: 0, steps: 0, ends: 0 };
  const train = async (job) => {
    counts.starts++;
    try {
      for (let step = 0; step < 5; step++) {
        await job.checkpoint();
        onStep(++counts.steps);
      }
    } finally {
      counts.ends++;
    }
    const outputs = { y: input('x', [1]).mul(constant([2])) };
    return { outputs, description: 'Doubles x.', details: { gap: NaN }, trainings: [] };
  };
  return { counts, train };
}

/** The store as another process has it, with nothing in memory. */
async function afresh() {
  vi.resetModules();
  return import('../../../src/analyses/learned/store');
}

describe('the store of explainers', () => {
  it('trains once, and gives another process the same from the folder', async () => {
    const { counts, train } = trainer();
    expect(await findTrained(subjectOf(1), jobIn('once'))).toBeUndefined();
    const first = await trainOnce(subjectOf(1), jobIn('once'), train);
    await trainOnce(subjectOf(1), UNWATCHED, train);
    const found = await (await afresh()).findTrained(subjectOf(1), jobIn('once'));
    expect(counts.starts).toBe(1);
    expect(found.details).toEqual({ gap: NaN });
    expect([...found.file]).toEqual([...first.file]);
    expect([...(await found.run({ x: [1, 3] })).y]).toEqual([2, 6]);
  });

  it.each([
    ['cut short', (text) => text.slice(0, 99)],
    ['changed in one weight', (text) => text.replace('\0\0\0@', '\0\0\0A')],
    [
      'changed in its operator set',
      (text) =>
        text.replace('B\x04\n\0\x10\x12', 'B\x04\n\0\x10\x7f').replace('B\x02\x10\x12', 'B\x02\x10\x7f'),
    ],
    ['newer', (text) => text.replace('attrix.version\x12\x011', 'attrix.version\x12\x012')],
  ])('trains again if the file is %s', async (name, damage) => {
    const { counts, train } = trainer();
    const first = await trainOnce(subjectOf(name), jobIn(name), train);
    const file = path.join(scratch(name), readdirSync(scratch(name))[0]);
    writeFileSync(file, damage(readFileSync(file, 'latin1')), 'latin1');
    await (await afresh()).trainOnce(subjectOf(name), jobIn(name), train);
    expect(counts.starts).toBe(2);
    expect([...readFileSync(file)]).toEqual([...first.file]);
  });

  it('removes only the oldest of its own files, and warns if it cannot write', async () => {
    const { train } = trainer();
    await trainOnce(subjectOf('other', { kind: 'other' }), jobIn('few'), train);
    scratch('few/doubler-mine.onnx', 'mine');
    for (const seed of [11, 12, 13, 14])
      await trainOnce(subjectOf(seed, { mostKept: 2 }), jobIn('few'), train);
    expect(readdirSync(scratch('few'))).toHaveLength(4);
    expect(readFileSync(scratch('few/doubler-mine.onnx'), 'utf8')).toBe('mine');
    const { warnings } = await trainOnce(subjectOf(15), jobIn('few/doubler-mine.onnx'), train);
    expect(warnings[0]).toContain('could not be kept');
  });

  it('keeps a new file beside one that is dated in the future', async () => {
    const ask = (seed) => trainOnce(subjectOf(seed, { mostKept: 1 }), jobIn('ahead'), trainer().train);
    await ask(21);
    utimesSync(path.join(scratch('ahead'), readdirSync(scratch('ahead'))[0]), 4e9, 4e9);
    await ask(22);
    expect(readdirSync(scratch('ahead'))).toEqual([`doubler-${await keyOf(subjectOf(22))}.onnx`]);
  });

  it('lets an urgent job finish the training of a paused one', async () => {
    const scheduler = new Scheduler();
    const ask = (id, priority) =>
      scheduler.run(id, priority, (checkpoint) =>
        trainOnce(subjectOf('urgent'), { ...UNWATCHED, checkpoint }, train),
      );
    let urgent;
    const { counts, train } = trainer((steps) => steps === 2 && (urgent = ask(2, 0)));
    const slow = await ask(1, 9);
    expect((await urgent).file).toBe(slow.file);
    expect(counts).toEqual({ starts: 1, steps: 5, ends: 1 });
  });

  it('goes on where a cancelled job stopped, and ends trainings that nobody comes back to', async () => {
    const cancel = async (settings) => {
      const { counts, train } = trainer();
      const checkpoint = () => (counts.steps < 2 ? Promise.resolve() : Promise.reject(new Cancelled()));
      await expect(trainOnce(subjectOf(settings), { ...UNWATCHED, checkpoint }, train)).rejects.toThrow(
        Cancelled,
      );
      return { counts, train };
    };
    const [first, , last] = [await cancel('a'), await cancel('b'), await cancel('c')];
    await trainOnce(subjectOf('c'), UNWATCHED, last.train);
    expect(last.counts).toEqual({ starts: 1, steps: 5, ends: 1 });
    expect(first.counts).toEqual({ starts: 1, steps: 2, ends: 1 });
  });

  it('does not keep a failure', async () => {
    const fail = () => Promise.reject(new Error('No.'));
    await expect(trainOnce(subjectOf('failure'), UNWATCHED, fail)).rejects.toThrow('No.');
    expect((await trainOnce(subjectOf('failure'), UNWATCHED, trainer().train)).warnings).toEqual([]);
  });

  it('goes by the content of the files, and names the columns for use elsewhere', async () => {
    const [model, data] = ['media/sample/model.onnx', 'media/sample/loans.csv'];
    const keyFor = async (files) =>
      keyOf(subjectOf(0, { setup: await new Loader().setup({ model, data, ...files }) }));
    copyFileSync(model, scratch('copy.onnx'));
    const text = readFileSync(data, 'utf8');
    const key = await keyFor({});
    expect(await keyFor({ model: scratch('copy.onnx'), data: scratch('copy.csv', text) })).toBe(key);
    expect(await keyFor({ data: scratch('short.csv', text.replace(/.+\n$/, '')) })).not.toBe(key);
    expect(await keyFor({ background: data })).not.toBe(key);

    const setup = await new Loader().setup({ model, data });
    vi.spyOn(setup.model, 'predict').mockRejectedValueOnce(new Error('Busy.'));
    await expect(keyOf(subjectOf(0, { setup }))).rejects.toThrow('Busy.');
    const { file } = await trainOnce(subjectOf(0, { setup }), UNWATCHED, trainer().train);
    expect(Buffer.from(file).toString()).toContain(`[{"name":"${setup.data.columns[0].name}"`);
  });

  it('reads version 1', async () => {
    const { file, details, trainings } = readExplainer(
      readFileSync('test/fixtures/explainer-v1.onnx'),
      'fixture',
    );
    expect(details).toEqual({ unit: 'metres', gap: NaN });
    expect(trainings).toMatchObject([{ name: 'Line', heldOutLosses: [3, 2], bestEpoch: 2, stop: 'limit' }]);
    const network = await Network.open(file);
    expect([...(await network.run({ rows: [1, 2, 3, 4] })).value]).toEqual([5, 11]);
    await network.close();
  });
});
