import * as z from 'zod';
import type { Interaction } from './interactions';
import type { Cut, Fill } from '../study/pieces-sources';
import type { ExplainSummary, RowExplanation } from './results';
import type { StabilityResult, StabilityRow } from './stability';

/** Left, top, width and height, in pixels. */
export type Box = [number, number, number, number];

/** Where the pieces of an image are. Boxes are in the pixels of the file, once it is turned upright. */
export interface ImagePlaces {
  kind: 'image';
  cut: Cut<'image'>;
  fill: Fill<'image'>;
  /** The part of the image that the model sees. */
  crop: Box;
  places: { name: string; box: Box }[];
  /** The piece of each pixel that the model sees, row by row, as pairs of a piece's index and a length. */
  map: { width: number; height: number; runs: number[] };
}

/** Where the pieces of a text are. Offsets count UTF-16 units, and the end is left out. */
export interface TextPlaces {
  kind: 'text';
  cut: Cut<'text'>;
  fill: Fill<'text'>;
  text: string;
  /** Set if the model cannot take the whole text. It sees nothing from this offset on. */
  truncatedAt?: number;
  places: { name: string; start: number; end: number }[];
}

export type Places = ImagePlaces | TextPlaces;

export interface RankedClass {
  name: string;
  probability: number;
}

/** What a result says about each image or text, under `pieces`. */
export type Subject = Places & {
  row: number;
  /** The class that is explained, which may differ from row to row. */
  class?: string;
  /** A classifier's likeliest classes, the likeliest first. */
  topClasses?: RankedClass[];
};

/** The checks that cost further model rows, and so wait to be asked for. */
export const piecesWishSchema = z.object({ pairs: z.boolean().optional(), ranks: z.boolean().optional() });
export type PiecesWish = z.infer<typeof piecesWishSchema>;

/** How many leading ranks the view offers to certify. */
export const CERTIFIED_RANKS = 3;

/** One image or text, and what has been worked out about it so far. */
export interface PiecesView {
  subject: Subject;
  /** The image as the model sees it: red, green and blue for each pixel of the map, in base 64. */
  pixels?: string;
  /** Where the text's row starts in its file. */
  line?: number;
  explained?: { summary: ExplainSummary; explanation: RowExplanation };
  /** The first few of `strongestOf`. `problem` says why there are none. */
  pairs?: { strongest: Interaction[]; exact: boolean; modelRows: number; problem?: string };
  ranks?: StabilityRow & Pick<StabilityResult, 'method' | 'alpha' | 'modelRows'>;
  /** The most model rows that the explanation, or a search for pairs, and a test of the ranks may take. */
  budgets: { values: number; ranks: number };
}
