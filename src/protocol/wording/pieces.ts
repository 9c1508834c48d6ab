import type { Places } from '../results/pieces';
import type { Cut, Fill } from '../study/pieces-sources';
import { countOf } from '../words';

export const PIECE_NOUNS: Record<Cut, string> = {
  superpixels: 'superpixel',
  grid: 'grid cell',
  words: 'word',
  sentences: 'sentence',
};

/** What is left when every piece is absent. */
export const FILL_BASELINES: Record<Fill, string> = {
  blur: 'the blurred image',
  mean: "the image's mean colour",
  black: 'a black image',
  remove: 'the text with every piece removed',
  mask: 'the text with every piece masked',
};

const THIRDS = [
  ['top left', 'top', 'top right'],
  ['left', 'centre', 'right'],
  ['bottom left', 'bottom', 'bottom right'],
];

/** `top left`, `word 3`. */
export function describePlace(where: Places, piece: number): string {
  if (where.kind === 'text') return `${PIECE_NOUNS[where.cut]} ${piece + 1}`;
  const { crop, places } = where;
  const { box } = places[piece];
  const third = (axis: number): number =>
    Math.min(2, Math.floor((3 * (box[axis] + box[axis + 2] / 2 - crop[axis])) / crop[axis + 2]));
  return THIRDS[third(1)][third(0)];
}

/** `36 superpixels`. */
export function countPieces({ cut, places }: Places): string {
  return countOf(places.length, PIECE_NOUNS[cut]);
}

/** The first of the names that ImageNet joins with commas. A bare number would run into the figure beside it. */
export function shortClassName(name: string): string {
  return /^\d+$/.test(name) ? `class ${name}` : name.split(', ')[0];
}
