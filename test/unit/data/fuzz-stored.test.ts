import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { emptyAccount } from '../../../src/analyses/batch/account';
import { Journal } from '../../../src/analyses/batch/journal';
import { readExplainer } from '../../../src/analyses/learned/explainer-file';
import { Network } from '../../../src/learn/network/network';
import { encodeMessage, MessageReader, numbersIn } from '../../../src/models/python/messages';
import { openSlot } from '../../../src/worker/saved';
import { scratchFolder } from '../../support/cli';
import { damaged, runs, valueOrRefusal } from '../../support/fuzz';

const scratch = scratchFolder();

const fuzz = (sound, count, check) => fc.assert(fc.asyncProperty(damaged(sound), check), runs(count));

const GREETING = Buffer.from('\0attrix-bridge\0');
const FAILURE = { kind: 'KeyError', summary: '1', message: '2', traceback: '3', isUnpickling: false };
const REPLIES = Buffer.concat([
  ...encodeMessage({ form: 'frame', names: ['é'] }, [Float64Array.of(1, 2.5)]),
  ...encodeMessage({ failure: FAILURE }, []),
  ...encodeMessage({ width: 3 }, [Float64Array.of(NaN)]),
]);

function repliesIn(bytes, chunkSize) {
  const [reader, stream] = [new MessageReader(), Buffer.concat([GREETING, bytes])];
  const replies = [];
  for (let at = 0; at < stream.length; at += chunkSize)
    replies.push(...reader.take(stream.subarray(at, at + chunkSize)));
  return replies.map((reply) => ({ ...reply.header, numbers: [...numbersIn(reply)] }));
}

test("damage to the bridge's replies gives whole messages or an input error, however they are cut up", async () => {
  expect(repliesIn(REPLIES, 1).map(({ numbers }) => numbers)).toEqual([[1, 2.5], [], [NaN]]);
  await fuzz(REPLIES, 120, async (bytes) => {
    const whole = await valueOrRefusal(() => repliesIn(bytes, 1000));
    expect(await valueOrRefusal(() => repliesIn(bytes, 7))).toEqual(whole);
    for (const { failure = FAILURE } of whole ?? [])
      expect(Object.keys(failure)).toEqual(Object.keys(FAILURE));
  });
});

test('text among the replies is refused at once, and not taken for a length to wait for', () => {
  expect(() => repliesIn(Buffer.from('Loading the weights'), 1000)).toThrow('cannot be read');
});

test('a damaged journal keeps only a sound start of its rows', async () => {
  const out = scratch('result.json');
  const rows = [0, 1, 2, 3].map((row) => ({ row, values: [row / 8, -1] }));
  const open = () => new Journal(out, { seed: '1' }, () => undefined);
  const first = open();
  for (const row of rows) first.add({ ...emptyAccount(), rowCount: 1, sent: 10 }, [row]);
  first.close(false);
  const { folder } = first;
  const file = path.join(folder, readdirSync(folder)[0]);

  const counts = new Set();
  await fuzz(readFileSync(file), 30, async (bytes) => {
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, bytes);
    const journal = open();
    const { rowCount, sent } = journal.account;
    expect([[...journal.rows()], sent]).toEqual([rows.slice(0, rowCount), 10 * rowCount]);
    counts.add(rowCount);
    journal.close(true);
  });
  expect(counts.size).toBeGreaterThan(2);
});

test('an explainer is refused if the tag of its description is damaged', () => {
  const bytes = readFileSync('test/fixtures/explainer-v1.onnx');
  bytes[bytes.indexOf('The first column') - 2] -= 2;
  expect(() => readExplainer(bytes, 'fixture')).toThrow('damaged');
});

test('a damaged explainer is refused, or else gives what the sound one does', async () => {
  const sound = readFileSync('test/fixtures/explainer-v1.onnx');
  const { details, trainings } = readExplainer(sound, 'fixture');
  await fuzz(sound, 100, async (bytes) => {
    // The store takes any error to mean that it must train again.
    const found = await Promise.resolve()
      .then(() => readExplainer(bytes, 'fixture'))
      .catch(() => undefined);
    if (!found) return;
    expect(found).toMatchObject({ details, trainings });
    const network = await Network.open(found.file);
    expect([...(await network.run({ rows: [1, 2, 3, 4] })).value]).toEqual([5, 11]);
    await network.close();
  });
});

const POINTS = { values: [0.25, -3, NaN] };
const CROWD = { rows: Int32Array.of(4, 7), points: [{ attributions: Float64Array.of(1, 2) }] };

async function savedResult(name) {
  const [folder, study] = [scratch(name), { data: 'test/fixtures/tables/people.csv', options: {} }];
  const open = () => openSlot(folder, 'manyRows', { study });
  await (await open()).save({ ...POINTS, crowd: CROWD });
  expect((await open()).current.value).toEqual({ ...POINTS, crowd: CROWD });
  const [crowd, json] = readdirSync(folder)
    .sort()
    .map((file) => path.join(folder, file));
  return { open, files: { crowd, json } };
}

test.each(['json', 'crowd'])(
  'damage to the .%s file of a saved result never changes a number',
  async (ending) => {
    const { open, files } = await savedResult(ending);
    await fuzz(readFileSync(files[ending]), 20, async (bytes) => {
      writeFileSync(files[ending], bytes);
      const { current, stale } = await open();
      expect(stale).toBeUndefined();
      if (!current && ending === 'json') return;
      const { crowd = CROWD, ...points } = current.value;
      expect([points, crowd]).toEqual([POINTS, CROWD]);
    });
  },
);

test('a result whose checksum has lost its name does not pass for one that never had any', async () => {
  const { open, files } = await savedResult('unnamed');
  writeFileSync(
    files.json,
    readFileSync(files.json, 'utf8').replace('checksum', 'checksun').replace('0.25', '9'),
  );
  expect((await open()).current).toBeUndefined();
});
