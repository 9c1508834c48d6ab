import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { PNG } from 'pngjs';
import { beforeAll, expect, test } from 'vitest';
import { BRANCHES, GATE, gateImage, writeGateTask } from '../../../bench/support/acquire-image-task';
import { shrinkerFor } from '../../../src/analyses/acquire/images/levels';
import { pieceOrderView } from '../../../src/analyses/acquire/view';
import { UNWATCHED } from '../../../src/analyses/job';
import { Loader } from '../../../src/analyses/setup/loader';
import { emptyImage } from '../../../src/data/images/image';
import { gridSegments } from '../../../src/data/images/segments';
import { Random } from '../../../src/math/random';
import { range } from '../../../src/math/vectors';
import { attrix, attrixJson, scratchFolder } from '../../support/cli';

const scratch = scratchFolder();
const { model, data: folder } = writeGateTask(scratch('gate'), 300, 2);
const MODEL = ['acquire', '--model', model, '--piece-count', 9];
const QUICK = [...MODEL, '--most-features', 2, '--epochs', 3, '--policy', 'mlp'];
const imageOf = (gate, lights) =>
  scratch(`${gate}-${lights.join('')}.png`, gateImage(gate, lights, new Random(1), 2));
const follow = (image) => attrixJson(...QUICK, '--train-images', folder, '--data', image);

let result;
beforeAll(async () => (result = await attrixJson(...QUICK, '--data', folder)), 120_000);

test('taught by FastSHAP, the policy solves with two pieces what no static order can', () => {
  expect(result).toMatchObject({ opening: [`piece ${GATE}`], pieceSide: 2, classes: ['dark', 'light'] });
  expect(result.teacher.method).toBe('fastshap');
  expect(result.teacher.relativeError).toBeLessThan(0.3);
  expect(result.fit.model.value).toBe(1);
  expect(result.stopping.at(-1).score.value).toBeGreaterThanOrEqual(0.97);
  // No fixed pair has an AUROC above 0.72.
  expect(result.byFeatures.scores.policy[1].value).toBeGreaterThan(0.95);
  expect(result.byFeatures.scores.static[1].value).toBeLessThan(0.9);
  // The gate alone says nothing of the label, so more than chance would be a leak.
  const [alone] = result.byFeatures.scores.policy;
  expect(Math.abs(alone.value - 0.5)).toBeLessThan(3 * alone.standardError);
});

test('a new image is asked for the corner that its gate names', async () => {
  for (const gate of range(4)) {
    const lights = range(4).map((at) => Number(at === gate));
    const { cases, image } = await follow(imageOf(gate, lights));
    expect(cases[0].steps.map(({ feature }) => feature)).toEqual([
      `piece ${GATE}`,
      `piece ${BRANCHES[gate]}`,
    ]);
    expect(cases[0].steps[1].prediction[1]).toBeGreaterThan(0.8);
    expect(image.places[GATE].box).toEqual([2, 2, 2, 2]);
  }
});

test('pieces that stay hidden change no choice and no prediction', async () => {
  const file = imageOf(1, [0, 0, 1, 1]);
  const png = PNG.sync.read(readFileSync(file));
  for (const pixel of range(36)) {
    const piece = 3 * Math.floor(pixel / 12) + Math.floor((pixel % 6) / 2);
    if (piece === GATE || piece === BRANCHES[1]) continue;
    for (const colour of range(3)) png.data[4 * pixel + colour] ^= 255;
  }
  const [plain, altered] = [await follow(file), await follow(scratch('altered.png', PNG.sync.write(png)))];
  expect(altered.cases).toEqual(plain.cases);
  expect(altered.image.prediction).not.toEqual(plain.image.prediction);
});

test('whatever the grid, a pixel reaches only the levels of its own piece', () => {
  const [side, count] = [fc.integer({ min: 1, max: 50 }), fc.integer({ min: 2, max: 60 })];
  const holds = (width, height, wanted, place): void => {
    const [image, pixel] = [emptyImage(width, height), place % (width * height)];
    const segments = gridSegments(image, wanted);
    const { levelsOf, levelCount } = shrinkerFor(segments, width);
    image.pixels[3 * pixel] = 255;
    const lit = [...levelsOf(image)].flatMap((level, at) => (level === 0 ? [] : Math.floor(at / levelCount)));
    expect(lit).toEqual([segments.pieceOf[pixel]]);
    image.pixels.fill(255);
    expect(levelsOf(image).every((level) => Math.abs(level - 1) < 1e-4)).toBe(true);
  };
  fc.assert(fc.property(side, side, count, fc.nat(), holds), { seed: 0, numRuns: 30 });
});

test('the order reads as text, and an image from the folder is said to be one', async () => {
  const own = readdirSync(`${folder}/light`)[0];
  const { stdout, stderr } = await attrix(
    ...QUICK,
    '--train-images',
    folder,
    '--data',
    `${folder}/light/${own}`,
  );
  expect(stdout).toMatch(/model\.onnx predicts light.*Revealed.*piece 4 +centre.*2 of the 9 pieces/s);
  expect(stderr).toContain('is among the training images');
});

test('the view shows what is trained, and trains nothing unasked', async () => {
  const study = { model, data: imageOf(3, [0, 0, 0, 0]), trainImages: folder, pieceCount: 9 };
  const show = (options) => pieceOrderView({ study: { ...study, options }, row: 0 }, new Loader(), UNWATCHED);
  const { trained } = await show({ mostFeatures: 2, epochs: 3, policy: 'mlp' });
  expect(trained.result.cases[0].steps[1].value).toBe('bottom right');
  expect((await show({})).trained).toBeUndefined();
});

test('a teacher that samples finds the gate too, without labels', async () => {
  const flags = ['--teacher', 'sampled', '--epochs', 1, '--data', `${folder}/dark`];
  const { teacher, opening, target } = await attrixJson(...QUICK, ...flags);
  expect([teacher.method, opening, target]).toEqual(['sampled', [`piece ${GATE}`], undefined]);
});

test.each([
  [['--data', imageOf(0, [0, 0, 0, 0])], 'Give their folder with --train-images'],
  [['--data', 'test/fixtures/pieces/corner'], 'a policy needs at least 25'],
  [['--data', folder, '--teacher', 'tree'], 'needs the columns of a table'],
  [['--data', folder, '--rows', 0], 'make it the data'],
  [['--data', `${folder}/dark`, '--train-on', 'labels'], 'two or more sub-folders'],
  [['--data', 'media/sample/loans.csv'], 'A table has no use for "pieceCount"'],
])('what cannot be learned from is refused (%#)', async (flags, message) => {
  const { code, stderr } = await attrix(...MODEL, ...flags);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
