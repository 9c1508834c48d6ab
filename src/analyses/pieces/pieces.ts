import type { Image } from '../../data/images/image';
import type { Example } from '../../models/pieces/network';
import { InputError } from '../../protocol/errors';
import type { ImagePlaces, TextPlaces } from '../../protocol/results/pieces';
import type { PiecesKind } from '../../protocol/study/pieces-sources';
import { listOf, quote } from '../../protocol/words';

export interface ImagePieces {
  kind: 'image';
  where: ImagePlaces;
  /** As the model sees it: scaled and cropped, but not yet normalised. */
  image: Image;
  /** The same with every piece absent. */
  filled: Image;
  /** The piece of each pixel, row by row. */
  pieceOf: Int32Array;
}

export interface TextPieces {
  kind: 'text';
  where: TextPlaces;
}

/** One image or text, cut up. Its pieces are the players, in their order. */
export type Pieces = (ImagePieces | TextPieces) & {
  /** What the network gets when only these pieces are present. */
  toExample: (present: Float64Array) => Example;
  warnings: string[];
};

/** The choice, or the first of those for this kind. */
export function choiceFor<Choice extends string>(
  kind: PiecesKind,
  noun: string,
  choices: readonly Choice[],
  given: string | undefined,
): Choice {
  const choice = choices.find((each) => given === undefined || each === given);
  if (choice) return choice;
  throw new InputError(
    `The ${noun} of ${kind === 'image' ? 'an image' : 'a text'} cannot be ${quote(given ?? '')}. Choose one of ${listOf(choices)}.`,
  );
}
