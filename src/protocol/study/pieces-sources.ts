import * as z from 'zod';

/* How an image or a text is cut into pieces and given to its model. */

const IMAGE_EXTENSIONS = ['png', 'jpg', 'jpeg'];

/** For each kind, the first is the default. */
export const CUTS = { image: ['superpixels', 'grid'], text: ['words', 'sentences'] } as const;
export const FILLS = { image: ['blur', 'mean', 'black'], text: ['remove', 'mask'] } as const;
export type PiecesKind = keyof typeof CUTS;
export type Cut<Kind extends PiecesKind = PiecesKind> = (typeof CUTS)[Kind][number];
export type Fill<Kind extends PiecesKind = PiecesKind> = (typeof FILLS)[Kind][number];

/** The budget suits a model that takes tens of milliseconds a row. */
export const PIECES_DEFAULTS = { pieceCount: 36, budget: 1500, budgetPerPiece: 12, tolerance: 0.05 };
/** For learning from a folder of images, which is done once. */
export const TRAIN_IMAGES_BUDGET = 10_000;

const textSourcesSchema = z.object({
  text: z.string().min(1).optional().meta({
    title: 'Text',
    value: 'TEXT',
    description: "A text to explain in place of the data. The model's tokenizer.json lies beside it.",
  }),
  textColumn: z.string().optional().meta({
    title: 'Text column',
    value: 'COLUMN',
    description: 'The column of the data that holds the texts to explain.',
  }),
});

export const cuttingSchema = z.object({
  pieces: z
    .enum([...CUTS.image, ...CUTS.text])
    .optional()
    .meta({
      title: 'Pieces',
      description: 'The features of an image or a text. Default: superpixels, or words.',
    }),
  fill: z
    .enum([...FILLS.image, ...FILLS.text])
    .optional()
    .meta({
      title: 'Fill',
      description:
        "What takes an absent piece's place: the image blurred, its mean colour or black; nothing, or the mask token. Default: blur, or remove.",
    }),
  classNames: z.array(z.string()).min(1).optional().meta({
    title: 'Class names',
    value: 'A,B,C',
    description:
      'The classes of an image or text model, in its order. Default: from config.json or labels.txt beside it.',
  }),
});

export const imageSourcesSchema = z.object({
  trainImages: z.string().min(1).optional().meta({
    title: 'Training images',
    value: 'FOLDER',
    description:
      'The images that a HarsanyiNet or acquire learns from, with a sub-folder for each class if there are labels. Default for a HarsanyiNet: masked copies of the one image.',
  }),
  pieceCount: z
    .int()
    .min(2)
    .max(1024)
    .optional()
    .meta({
      title: 'Piece count',
      value: 'N',
      description: `About how many pieces an image is cut into. Default: ${PIECES_DEFAULTS.pieceCount}.`,
    }),
  imageSize: z.int().min(1).max(4096).optional().meta({
    title: 'Image size',
    value: 'PIXELS',
    description:
      'Scales the whole image to this width and height. Default: as the config files beside the model say, or else its input.',
  }),
  imageWhite: z.number().positive().optional().meta({
    title: 'Image white',
    value: 'X',
    description:
      'The number for white before the mean is subtracted, such as 255. Default: from the config files, or else 1.',
  }),
  imageMean: z.array(z.coerce.number()).min(1).max(3).optional().meta({
    title: 'Image mean',
    value: 'R,G,B',
    description: 'Subtracted from each colour. Default: from the config files, or else 0.',
  }),
  imageStd: z.array(z.coerce.number().positive()).min(1).max(3).optional().meta({
    title: 'Image standard deviation',
    value: 'R,G,B',
    description: 'Each colour is then divided by this. Default: from the config files, or else 1.',
  }),
});

export const piecesSourcesSchema = z.object({
  ...textSourcesSchema.shape,
  ...cuttingSchema.shape,
  ...imageSourcesSchema.shape,
});
export type PiecesSources = z.infer<typeof piecesSourcesSchema>;

export function isImageFile(file: string): boolean {
  return IMAGE_EXTENSIONS.some((end) => file.toLowerCase().endsWith(`.${end}`));
}

/** Undefined if the features are the columns of a table. */
export function piecesKindOf({
  data = '',
  text,
  textColumn,
}: PiecesSources & { data?: string }): PiecesKind | undefined {
  if (text !== undefined || textColumn !== undefined) return 'text';
  return isImageFile(data) ? 'image' : undefined;
}
