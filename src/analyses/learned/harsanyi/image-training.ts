import { shareEffects } from '../../../estimators/harsanyi/fields';
import { type CnnLayout, harsanyiCnn, POOL } from '../../../learn/harsanyi/cnn';
import { evaluate } from '../../../learn/network/network';
import { input } from '../../../learn/network/tensor';
import { Weights } from '../../../learn/network/weights';
import { holdOut } from '../../../math/folds';
import { Random } from '../../../math/random';
import { HARSANYI_DEFAULTS } from '../../../protocol/options/harsanyi';
import type { Inquiry } from '../../explain/inquiry';
import type { Job } from '../../job';
import type { Entry } from '../../pieces/album';
import type { Learned } from '../explainer-file';
import { agreementWith, referenceOf } from './audit';
import { budgetOf, type Course, type Output, type Taught, teach } from './course';
import { copiesCourse, copiesOf, type Copy } from './image-course';
import { labelledCourse } from './labelled';
import { fieldsOfPieces, stack, type Thumbnail, thumbnailOf } from './positions';

const PACE = { batchSize: 32, steps: 30, rate: 0.02 };
/** The masked copies of many images take longest to learn. */
const EPOCHS = { usual: 12, copiesOfMany: 36 };
/** Of the budget for one image: what goes to the model's own values, and to held-out masks. */
const SHARES = { audit: 0.25, heldOut: 0.1 };
/** From a folder, each image costs the model at least this many rows. */
const FEWEST_COPIES = 4;

const DESCRIPTION =
  'A convolutional HarsanyiNet. "images" is [rows, 3, height, width], from 0 to 1. "prediction" is [rows, outputs]. ' +
  `"values" is [rows, outputs, positions]: its exact Shapley values for the squares of ${POOL} by ${POOL} pixels, row by row.`;

type Album = NonNullable<Inquiry['album']>;
type Training = (job: Job) => Promise<Learned<Taught, Output>>;

export async function fromOneImage(
  inquiry: Inquiry,
  thumbnail: Thumbnail,
  side: number,
  job: Job,
): Promise<Training> {
  const { setup, scorer, seed, backgroundScores } = inquiry.question;
  const budget = budgetOf(inquiry);
  const pieceCount = setup.players.length;
  const reference = await referenceOf(inquiry, [0], SHARES.audit * budget, job);
  const copies = await copiesOf(
    thumbnail,
    pieceCount,
    scorer,
    budget - reference.sent,
    new Random(seed, 2),
    job,
  );
  const heldOut = copies.splice(-Math.ceil(SHARES.heldOut * budget));
  const course = copiesCourse([copies], heldOut, backgroundScores[0], budget);
  return async (own) => {
    const learned = await fit(inquiry, course, side, 1, own);
    const { outputs, details } = learned;
    const { effects } = await evaluate({ effects: outputs.effects }, { images: thumbnail.pixels });
    const { values } = shareEffects(effects, fieldsOfPieces(details.fields, thumbnail), pieceCount);
    Object.assign(details.fit, agreementWith(reference, values));
    return learned;
  };
}

export async function fromFolder(
  inquiry: Inquiry,
  { open }: Album,
  all: Entry[],
  side: number,
  job: Job,
): Promise<Training> {
  const { output, scale, seed } = inquiry.question;
  const budget = budgetOf(inquiry);
  const random = new Random(seed, 2);
  const entries = random.sample(all.length, Math.floor(budget / FEWEST_COPIES)).map((at) => all[at]);
  const count = Math.floor(budget / entries.length);
  const copies: Copy[][] = [];
  for (const { file } of entries) {
    job.progress(copies.length, entries.length);
    const { pieces, players, model } = await open(file);
    const thumbnail = thumbnailOf(pieces, side);
    copies.push(
      await copiesOf(thumbnail, players.length, model.scorer({ output, scale }), count, random, job),
    );
  }
  const { rows, heldOut } = holdOut(entries.length, random);
  const course = copiesCourse(
    rows.map((at) => copies[at]),
    heldOut.flatMap((at) => copies[at]),
    0,
    count * entries.length,
  );
  return (own) => fit(inquiry, course, side, rows.length, own);
}

export async function fromLabels(
  inquiry: Inquiry,
  { open }: Album,
  entries: Entry[],
  labels: number[],
  side: number,
  job: Job,
): Promise<Training> {
  const thumbnails: Thumbnail[] = [];
  for (const { file } of entries) {
    await job.checkpoint();
    job.progress(thumbnails.length, entries.length);
    thumbnails.push(thumbnailOf((await open(file)).pieces, side));
  }
  const split = holdOut(entries.length, new Random(inquiry.question.seed, 2), 0.15, 256);
  const course = labelledCourse(
    labels,
    { classCount: new Set(labels).size, playerCount: side * side },
    split,
    (picks) => ({
      images: stack(picks.map((at) => thumbnails[at])),
    }),
  );
  return (own) => fit(inquiry, { ...course, modelRows: entries.length }, side, split.rows.length, own);
}

async function fit(
  { question, options }: Inquiry,
  course: Course,
  side: number,
  imageCount: number,
  job: Job,
): Promise<Learned<Taught & { layout: CnnLayout }, Output>> {
  const layout: CnnLayout = {
    side,
    blocks: options.blocks ?? HARSANYI_DEFAULTS.blocks,
    channels: options.units ?? HARSANYI_DEFAULTS.channels,
    gate: options.gate ?? 'root',
    outputCount: course.outputCount,
    marksPresence: course.isDistilled,
  };
  const random = new Random(question.seed, 4);
  const net = harsanyiCnn(new Weights(random), layout);
  const inputs = input('images', [3, POOL * side, POOL * side]);
  const epochs =
    options.epochs ?? (course.isDistilled && imageCount > 1 ? EPOCHS.copiesOfMany : EPOCHS.usual);
  const pace = { ...PACE, random, epochs };
  const learned = await teach(
    { net, inputs, playerCount: side * side, blocks: layout.blocks },
    course,
    pace,
    job,
  );
  learned.details.fit.trainingRows = imageCount;
  return { ...learned, description: DESCRIPTION, details: { ...learned.details, layout } };
}
