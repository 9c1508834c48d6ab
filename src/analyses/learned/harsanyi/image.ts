import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { POOL } from '../../../learn/harsanyi/cnn';
import { InputError } from '../../../protocol/errors';
import { countOf, quote } from '../../../protocol/words';
import type { Inquiry } from '../../explain/inquiry';
import { classesOf, listImages } from '../../pieces/album';
import type { ImagePieces, Pieces } from '../../pieces/pieces';
import type { Taught } from './course';
import { fromFolder, fromLabels, fromOneImage } from './image-training';
import { ONLY_NEAR, type Plan, settingsOf, type Use } from './plan';
import { fieldsOfPieces, thumbnailOf } from './positions';

/** The positions along a side. There are more where that many would leave pieces without one. */
const SIDE = { usual: 12, most: 24 };

const NEED = {
  learner: 'a HarsanyiNet',
  fewest: 10,
  remedy: 'Add more, or leave the folder out to learn from the one image.',
};

/** The Harsanyi-CNN. Its players are positions, and those within one piece count as one. */
export async function imagePlan(inquiry: Inquiry, pieces: Pieces & ImagePieces): Promise<Plan> {
  const { question, options, album } = inquiry;
  const { setup, output, scale, backgroundScores } = question;
  const pieceCount = setup.players.length;
  const side = Math.min(SIDE.most, Math.max(SIDE.usual, Math.ceil(Math.sqrt(pieceCount))));
  const thumbnail = thumbnailOf(pieces, side);
  const bare = pieceCount - new Set(thumbnail.owners).size;
  const useOf = (fields: Taught['fields']): Omit<Use, 'about'> & { warnings: string[] } => ({
    fields: fieldsOfPieces(fields, thumbnail),
    feedsOf: () => ({ images: thumbnail.pixels }),
    noun: 'image' as const,
    warnings:
      bare > 0
        ? [
            `The network has ${side} by ${side} positions, which leaves ${countOf(bare, 'piece')} with none and so with 0. Use fewer pieces.`,
          ]
        : [],
  });
  const planOf = (
    settings: unknown,
    prepare: Plan['prepare'],
    use: (details: Taught) => Partial<Use> & Pick<Use, 'about'>,
  ): Plan => ({
    subject: { kind: 'harsanyinet-image', settings: [settingsOf(inquiry), side, settings] },
    prepare,
    use(details) {
      const [common, own] = [useOf(details.fields), use(details)];
      return { ...common, ...own, warnings: [...common.warnings, ...(own.warnings ?? [])] };
    },
  });
  const opening = `A convolutional network on ${POOL * side} by ${POOL * side} pixels, which learned`;
  const game = async (shown: Pieces): Promise<unknown> => [
    await readFile(setup.files[0]).then((bytes) => new Uint8Array(bytes)),
    [0, 1].map((flag) => shown.toExample(new Float64Array(shown.where.places.length).fill(flag))),
    [output, scale, options.budget],
  ];

  if (!album) {
    if (options.trainOn === 'labels')
      throw new InputError(
        'One image has no labels to learn from. Give a folder with --train-images, or train on the model.',
      );
    return planOf(
      [await game(pieces), pieces.pieceOf, backgroundScores],
      (job) => fromOneImage(inquiry, thumbnail, side, job),
      () => ({
        about: `${opening} the model from masked copies of this image. ${ONLY_NEAR}`,
      }),
    );
  }

  const all = await listImages(album.folder, NEED);
  const first = await album.open(all[0].file);
  const stamps = all.map(({ stamp }) => stamp);
  const name = path.basename(path.resolve(album.folder));
  if (options.trainOn === 'labels') {
    const { outputs, note } = classesOf(all, setup.model, album.folder);
    const classes = [...new Set(outputs)].sort((a, b) => a - b);
    const labels = outputs.map((each) => classes.indexOf(each));
    const framing = thumbnailOf(first.pieces, side).pixels;
    return planOf(
      [stamps, labels, framing],
      (job) => fromLabels(inquiry, album, all, labels, side, job),
      ({ fit }) => ({
        classes,
        origin: { file: name, rows: fit.trainingRows, sampled: true, zeroed: true },
        about: `${opening} the classes of ${countOf(fit.trainingRows, 'image')} in ${quote(name)}, and not the model. The prediction and the values are its own.`,
        warnings: note ? [note] : [],
      }),
    );
  }
  // The model's file does not hold the choice of output, nor weights that are kept beside it.
  const probe = await first.model.predict(first.data.rows([0]));
  return planOf(
    [stamps, await game(first.pieces), probe],
    (job) => fromFolder(inquiry, album, all, side, job),
    ({ fit }) => ({
      floor: backgroundScores[0],
      about: `${opening} the model from masked copies of ${fit.trainingRows.toLocaleString('en-US')} of the ${countOf(all.length, 'image')} in ${quote(name)}. ${ONLY_NEAR} The baseline is the model's.`,
    }),
  );
}
