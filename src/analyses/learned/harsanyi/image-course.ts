import { squaredError } from '../../../learn/network/layers';
import type { Feeds } from '../../../learn/network/network';
import { input } from '../../../learn/network/tensor';
import type { Random } from '../../../math/random';
import { norm, range } from '../../../math/vectors';
import type { Scorer } from '../../../models/model';
import { emptyRows } from '../../../models/rows';
import type { Job } from '../../job';
import { inChunks } from '../../setup/selection';
import { drawCoalition } from './coalitions';
import type { Course } from './course';
import { stack, type Thumbnail } from './positions';

/** An image with some of its pieces, and what they add to the model's score with none. */
export interface Copy {
  thumbnail: Thumbnail;
  members: Uint8Array;
  gain: number;
}

const CHUNK = 16;
const MOST_HELD_OUT = 256;
/** The whole image is the prediction, so it is taught far more often than any mask. */
const WHOLE_SHARE = 0.2;

/** The whole image and then masked copies of it, for `count` model rows in all. */
export async function copiesOf(
  thumbnail: Thumbnail,
  pieceCount: number,
  scorer: Scorer,
  count: number,
  random: Random,
  job: Job,
): Promise<Copy[]> {
  const ends = [0, 1].map((flag) => new Uint8Array(pieceCount).fill(flag));
  const masks = [...ends, ...range(count - ends.length).map(() => drawCoalition(pieceCount, random, 0))];
  const scores: number[] = [];
  for (const chunk of inChunks(masks, CHUNK)) {
    await job.checkpoint();
    const rows = emptyRows(chunk.length, pieceCount);
    chunk.forEach((members, at) => rows.cells.set(members, at * pieceCount));
    scores.push(...(await scorer.score(rows)));
  }
  return masks.map((members, at) => ({ thumbnail, members, gain: scores[at] - scores[0] })).slice(1);
}

/** Teaches the gains of masked copies. Each list of `taught` is of one image, and starts with the whole. */
export function copiesCourse(taught: Copy[][], heldOut: Copy[], offset: number, modelRows: number): Course {
  const examples = taught.flatMap((copies) => copies.map((copy) => ({ copy, whole: copies[0] })));
  const spread = norm(examples.map(({ copy }) => copy.gain)) / Math.sqrt(examples.length);
  const feedsOf = (copies: Copy[]): Feeds => ({
    images: stack(copies.map(({ thumbnail }) => thumbnail)),
    mask: copies.flatMap(({ thumbnail, members }) => thumbnail.owners.map((piece) => members[piece])),
    target: copies.map(({ gain }) => gain / (spread || 1)),
  });
  // Evenly spaced, so that all held-out images count.
  const few = (copies: Copy[]): Copy[] =>
    copies.filter((_, at) => at % Math.ceil(copies.length / MOST_HELD_OUT) === 0);
  const isWhole = ({ members }: Copy): boolean => members.every(Boolean);
  const kinds = [
    ['maskedRSquared', few(heldOut.filter((copy) => !isWhole(copy)))],
    ['rSquared', few(heldOut.filter(isWhole))],
  ] as const;
  return {
    isDistilled: true,
    outputCount: 1,
    scaling: { offsets: [offset], spread },
    lossName: 'Squared error, over the mean square',
    lossOf: (sums) => squaredError(sums, input('target', [1])),
    examples: range(examples.length),
    batch: (picks, random) =>
      feedsOf(picks.map((at) => examples[at][random.next() < WHOLE_SHARE ? 'whole' : 'copy'])),
    heldOut: feedsOf(few(kinds.flatMap(([, copies]) => copies))),
    checks: kinds
      .filter(([, copies]) => copies.length > 0)
      .map(([name, copies]) => ({
        name,
        feeds: feedsOf(copies),
        truth: copies.map(({ gain }) => offset + gain),
      })),
    modelRows,
  };
}
