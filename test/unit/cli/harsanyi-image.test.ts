import { mkdirSync, readFileSync } from 'node:fs';
import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import { ModelProtoSchema, StringStringEntryProtoSchema } from 'onnx-buf';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { UNWATCHED } from '../../../src/analyses/job';
import { keyOf } from '../../../src/analyses/learned/content-key';
import { imagePlan } from '../../../src/analyses/learned/harsanyi/image';
import { openMarginal } from '../../../src/analyses/learned/marginal';
import { Loader } from '../../../src/analyses/setup/loader';
import { focusOn } from '../../../src/analyses/pieces/focus';
import { Network } from '../../../src/learn/network/network';
import { Random } from '../../../src/math/random';
import { indexOfLargest, range, sum } from '../../../src/math/vectors';
import { attrix, attrixJson, scratchFolder } from '../../support/cli';
import { relativeGap } from '../../support/numbers';

const scratch = scratchFolder();
const CORNER = 'test/fixtures/pieces/corner';
const MODEL = ['--model', `${CORNER}/model.onnx`, '--pieces', 'grid', '--piece-count', 9, '--fill', 'black'];
const PATCHED = [...MODEL, '--data', `${CORNER}/patched.png`];
const SMALL = ['--method', 'harsanyinet', '--blocks', 1, '--units', 4, '--epochs', 2];

/** The fixture's picture, with noise. A clean copy has its patch painted over. */
function album() {
  const random = new Random(0);
  for (const label of ['disc', 'square']) {
    mkdirSync(scratch(`album/${label}`), { recursive: true });
    for (const copy of range(10)) {
      const picture = PNG.sync.read(readFileSync(`${CORNER}/patched.png`));
      const { width, height, data } = picture;
      for (const pixel of range(width * height)) {
        const isPainted = label === 'disc' && pixel % width < 0.4 * width && pixel < 0.3 * width * height;
        for (const colour of range(3)) {
          const level = data[4 * (isPainted ? width * height - 1 : pixel) + colour];
          data[4 * pixel + colour] = Math.min(255, level + random.below(20));
        }
      }
      scratch(`album/${label}/${copy}.png`, PNG.sync.write(picture));
    }
  }
  return ['--train-images', scratch('album')];
}
const FOLDER = album();

test("from one image it finds the planted patch, and comes near the model's values", async () => {
  const result = await attrixJson('explain', ...PATCHED, ...SMALL, '--budget', 700);
  const [{ values, prediction, baseline }] = result.rows;
  const expected = JSON.parse(readFileSync(`${CORNER}/expected.json`, 'utf8'));
  expect(relativeGap(values, expected.values)).toBeLessThan(0.15);
  expect(sum(values)).toBeCloseTo(prediction - baseline, 12);
  expect(result.modelRows).toBeLessThanOrEqual(700);
  expect(result.pieces[0].places).toHaveLength(9);
});

test('from the labels of a folder it finds the patch too, and exports a value for each position', async () => {
  const flags = [...PATCHED, ...FOLDER, '--train-on', 'labels'];
  const result = await attrixJson('explain', ...flags, ...SMALL);
  expect(result).toMatchObject({ class: 'square', unit: 'log-odds', background: { zeroed: true } });
  expect(indexOfLargest(result.rows[0].values)).toBe(0);
  expect(result.standIns[0].fit.accuracy).toBe(1);

  const out = scratch('image-harsanyinet.onnx');
  await attrixJson('train', 'harsanyinet', ...flags, ...SMALL.slice(2), '--out', out);
  const network = await Network.open(readFileSync(out));
  expect((await network.run({ images: new Float32Array(3 * 24 * 24) })).values).toHaveLength(144);
  await network.close();
  expect((await attrix('explain', ...flags, ...SMALL, '--class', 'stripes')).stderr).toContain(
    'No training image',
  );
});

test("distilled from a folder it keeps the model's baseline, and finds the patch", async () => {
  const result = await attrixJson('explain', ...PATCHED, ...FOLDER, ...SMALL, '--budget', 510);
  const [exact] = (await attrixJson('explain', ...PATCHED)).rows;
  expect(result.rows[0].baseline).toBe(exact.baseline);
  expect(indexOfLargest(result.rows[0].values)).toBe(0);
});

test('the spectrum of an image is led by the patch', async () => {
  expect((await attrixJson('spectrum', ...PATCHED)).rows[0].interactions[0].features).toEqual(['piece 0']);
});

test.each([
  [['--train-on', 'labels'], 'One image has no labels'],
  [['--train-images', CORNER], 'holds 2 PNG or JPEG images'],
  [['--train-images', 'nowhere'], 'is no folder'],
  [['--train-images', scratch('album/disc'), '--train-on', 'labels'], 'two or more sub-folders'],
  [[...FOLDER, '--train-on', 'labels', '--class-names', 'a,b,c'], 'has no class "disc" and "square"'],
])('bad training images are refused (%#)', async (flags, message) => {
  const { code, stderr } = await attrix('explain', ...PATCHED, ...SMALL, ...flags);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test('a network from a folder is not reused when only the weights beside the model change', async () => {
  const parsed = fromBinary(ModelProtoSchema, readFileSync(`${CORNER}/model.onnx`));
  Object.assign(parsed.graph.initializer.at(-1), {
    rawData: new Uint8Array(),
    dataLocation: 1,
    externalData: [create(StringStringEntryProtoSchema, { key: 'location', value: 'apart.onnx.data' })],
  });
  const model = scratch('apart.onnx', toBinary(ModelProtoSchema, parsed));
  const keyWith = async (...biases) => {
    scratch('apart.onnx.data', Float32Array.from(biases));
    const given = { model, data: `${CORNER}/patched.png`, trainImages: FOLDER[1], options: { class: '0' } };
    const { study, loader, setup } = await focusOn(given, 0, new Loader(), UNWATCHED.checkpoint);
    return keyOf((await imagePlan(await openMarginal(study, loader, UNWATCHED), setup.pieces)).subject);
  };
  const key = await keyWith(0, 0, 0);
  expect(await keyWith(0, 0, 0)).toBe(key);
  expect(await keyWith(2, 0, 0)).not.toBe(key);
});
