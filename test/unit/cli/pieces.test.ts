import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { UNWATCHED } from '../../../src/analyses/job';
import { Loader } from '../../../src/analyses/setup/loader';
import { piecesView } from '../../../src/analyses/pieces/view';
import { attrix, attrixJson, SAMPLE, scratchFolder } from '../../support/cli';

const corner = (name) => `test/fixtures/pieces/corner/${name}`;
const trigger = (name) => `test/fixtures/pieces/trigger/${name}`;
const [ofImage, ofText] = [corner, trigger].map((file) =>
  JSON.parse(readFileSync(file('expected.json'), 'utf8')),
);
const IMAGE = ['--model', corner('model.onnx'), '--data', corner('patched.png')];
const GRID = ['--pieces', 'grid', '--piece-count', 9, '--fill', 'black'];
const READER = ['--model', trigger('model.onnx')];
const TEXT = [...READER, '--text', ofText.text];
const COLUMN = [...READER, '--data', trigger('reviews.csv'), '--text-column', 'review'];
const scratch = scratchFolder();

const closeTo = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const strongest = (values) => values.indexOf(Math.max(...values));

/** A copy of a model in a folder of its own, with only these files beside it. */
function copyOf(model, folder, files = {}) {
  mkdirSync(scratch(folder), { recursive: true });
  for (const [name, content] of Object.entries(files))
    scratch(path.join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  copyFileSync(model, scratch(`${folder}/model.onnx`));
  return ['--model', scratch(`${folder}/model.onnx`)];
}

test.each(['model.onnx', 'bytes.onnx'])(
  "an image's values by %s are those that Python enumerates",
  async (model) => {
    const flags = [...IMAGE, '--model', corner(model), ...GRID];
    const { rows, exact, class: explained, pieces } = await attrixJson('explain', ...flags);
    expect([exact, explained]).toEqual([true, 'square']);
    expect(rows[0].values).toEqual(closeTo(ofImage.values, 3));
    expect(pieces[0].crop).toEqual([15, 5, 90, 90]);
    expect(pieces[0].places[5].box).toEqual([75, 35, 30, 30]);
    const { predictions } = await attrixJson('predict', ...flags, '--scale', 'logit');
    expect(predictions[0]).toEqual(closeTo(ofImage.scores, 2));
  },
);

test.each([
  ['auto', 'blur'],
  ['glime-binomial', 'mean'],
  ['lime', 'blur'],
  ['banzhaf', 'black'],
  ['shap-kl', 'blur'],
])('%s with the %s fill finds the planted patch among superpixels', async (method, fill) => {
  const { rows, pieces } = await attrixJson(
    'explain',
    ...IMAGE,
    '--method',
    method,
    '--fill',
    fill,
    '--budget',
    400,
  );
  const piece = strongest(rows[0].values);
  // The middle of the patch, among the 36 by 36 pixels that the model sees.
  const { runs } = pieces[0].map;
  const pieceOf = runs.flatMap((value, at) => (at % 2 ? [] : Array(runs[at + 1]).fill(value)));
  expect(piece).toBe(pieceOf[5 * 36 + 5]);
  expect(rows[0].standardErrors[piece]).toBeGreaterThan(0);
});

test('without the patch the image is a disc, and a class goes by its name or index', async () => {
  const clean = [...IMAGE, '--data', corner('clean.jpg'), ...GRID];
  expect((await attrixJson('explain', ...clean)).class).toBe('disc');
  expect((await attrixJson('explain', ...clean, '--class', 1)).class).toBe('stripes');
});

test("timm's config, labels.txt and the study each say how an image is prepared", async () => {
  const [mean, std] = [
    [0.5, 0.45, 0.4],
    [0.25, 0.3, 0.35],
  ];
  const pretrained_cfg = { input_size: [3, 36, 36], crop_pct: 0.9, interpolation: 'bicubic', mean, std };
  const predict = (...flags) => attrixJson('predict', ...IMAGE, '--scale', 'logit', ...flags);
  const timm = await predict(
    ...copyOf(corner('model.onnx'), 'timm', {
      'config.json': { pretrained_cfg },
      'labels.txt': 'a\r\nb\r\na\r\n',
    }),
  );
  expect(timm.predictions[0]).toEqual(closeTo(ofImage.scores, 2));
  expect(timm.classes).toEqual(['a', 'b', 'a (2)']);

  const bare = copyOf(corner('model.onnx'), 'bare');
  expect((await predict(...bare)).warnings).toEqual([expect.stringContaining('gets colours from 0 to 1')]);
  const squashed = await predict(
    ...copyOf(corner('model.onnx'), 'squashed', {
      'preprocessor_config.json': { size: 36, image_mean: mean, image_std: std },
    }),
  );
  const inBytes = (values) => values.map((value) => 255 * value).join();
  const given = await predict(
    ...bare,
    '--image-white',
    255,
    '--image-mean',
    inBytes(mean),
    '--image-std',
    inBytes(std),
  );
  expect(given.predictions[0]).toEqual(closeTo(squashed.predictions[0], 4));
  expect(given.warnings).toEqual([]);
});

test.each([
  ['model.onnx', 'remove'],
  ['model.onnx', 'mask'],
  ['fixed.onnx', 'remove'],
])("a text's values by %s with the fill %s are Python's, and find the trigger word", async (model, fill) => {
  const { rows, features, pieces } = await attrixJson(
    'explain',
    ...TEXT,
    '--model',
    trigger(model),
    '--fill',
    fill,
  );
  expect(rows[0].values).toEqual(closeTo(ofText[fill], 5));
  expect(features[strongest(rows[0].values)]).toBe('honestly');
  expect(pieces[0].places[4]).toEqual({ name: 'honestly', start: 19, end: 27 });
});

test('each row of a text column has its own words and class, and an empty one is left out', async () => {
  const { rows, pieces, features, warnings, ...result } = await attrixJson('explain', ...COLUMN);
  expect(rows.map(({ row, values }) => [row, values.length])).toEqual([
    [0, 7],
    [1, 5],
    [3, 3],
  ]);
  expect(rows[0].values).toEqual(closeTo(ofText.remove, 5));
  expect(pieces.map((each) => each.class)).toEqual(['positive', 'negative', 'positive']);
  expect([result.class, result.modelRows, features.at(-1)]).toEqual([undefined, 128 + 32 + 8, 'word 7']);
  expect(warnings).toEqual([expect.stringContaining('row 2')]);
  expect((await attrixJson('predict', ...COLUMN)).predictions).toHaveLength(4);

  await attrix('explain', ...COLUMN, '--rows', '3,1', '--out', scratch('words.csv'));
  expect(readFileSync(scratch('words.csv'), 'utf8').split('\n')[2]).toMatch(
    /^3,positive,.*,lovely,3,9,0\.87/,
  );
});

test('the other analyses of a row work on pieces', async () => {
  const [{ interactions }] = (await attrixJson('interactions', ...COLUMN, '--rows', 1)).rows;
  const pairs = interactions.filter(({ features }) => features.length === 2);
  expect(pairs[strongest(pairs.map(({ value }) => value))].features).toEqual(['not', 'good']);
  const [ranked] = (await attrixJson('stability', ...IMAGE, '--top', 1, '--budget', 500)).rows;
  const [scored] = (await attrixJson('faithfulness', ...IMAGE, '--budget', 500)).rows;
  expect([ranked.certified, scored.order[0]]).toEqual([1, ranked.ranking[0]]);
  expect(scored.advantage.value).toBeGreaterThan(0.2);
  const { verdict, pieces } = await attrixJson('trust', ...TEXT, '--top', 1);
  expect([verdict.sentence.includes('honestly'), pieces.length]).toEqual([true, 1]);
});

test('a text that is too long is cut after a word, and the result says where', async () => {
  const text = `${'the film '.repeat(14)}was honestly good`;
  const { pieces, warnings, features } = await attrixJson(
    'explain',
    ...READER,
    '--text',
    text,
    '--budget',
    200,
  );
  expect(text.slice(pieces[0].truncatedAt)).toBe(' honestly good');
  expect(features.slice(-2)).toEqual(['film (14)', 'was']);
  expect(warnings[0]).toContain('takes 32 tokens');
});

test("the view's rough estimates leave its result as the command line has it, and it can be cancelled", async () => {
  const study = { model: corner('model.onnx'), data: corner('patched.png'), options: { budget: 600 } };
  const view = (job) => piecesView({ study, row: 0 }, new Loader(), job, () => undefined);
  const { rows } = await attrixJson('explain', ...IMAGE, '--budget', 600);
  expect((await view(UNWATCHED)).explained.explanation.values).toEqual(closeTo(rows[0].values, 6));
  let done = 0;
  const checkpoint = async () => {
    if (done > 0) throw new Error('Stopped.');
  };
  await expect(view({ progress: (count) => (done = count), checkpoint })).rejects.toThrow('Stopped.');
  expect(done).toBeLessThanOrEqual(64);
});

test.each([
  [['importance', ...IMAGE], /patched.png is an image, and this needs a table/],
  [['explain', ...IMAGE, '--game', 'conditional'], /no use for the conditional game/],
  [['explain', ...IMAGE, '--method', 'smoothgrad'], /needs the columns of a table/],
  [['stability', ...TEXT, '--method', 'lime'], /Stable LIME needs the columns/],
  [['explain', ...IMAGE, '--fill', 'mask'], /fill of an image cannot be "mask"/],
  [['explain', ...IMAGE, '--image-size', 50], /takes images of 36 by 36/],
  [['explain', ...IMAGE, '--class-names', 'a,b'], /3 outputs, but there are 2 class names/],
  [['explain', ...IMAGE, '--text', 'good'], /both an image and a text/],
  [['explain', ...IMAGE, ...READER], /takes no image/],
  [['explain', ...SAMPLE, '--text', 'good'], /not the tokens of a text/],
  [['explain', ...SAMPLE, '--fill', 'blur'], /A table has no use for "fill"/],
  [['explain', ...READER, '--text', '?!'], /has no words/],
  [['explain', ...READER, '--data', trigger('reviews.csv')], /--text-column/],
  [['explain', ...COLUMN, '--text-column', 'body'], /no column "body"/],
  [['explain', ...copyOf(trigger('model.onnx'), 'alone'), '--text', 'good'], /no tokenizer.json/],
])('%j is refused', async (args, message) => {
  expect(await attrix(...args)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
