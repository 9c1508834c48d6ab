import { range } from '../../math/vectors';
import type { ChangeVector, Mechanism } from './problem';

/** Mechanisms that follow each other and come from one sample. They take one regression together. */
export interface Block {
  sample: number;
  members: number[];
  /** The mechanisms of earlier blocks on which this block, a later one or the outcome depends. */
  inputs: number[];
}

/**
 * Merges neighbours from the same sample. With `reorders`, mechanisms of which neither causes the other may
 * also change places, so that there are as few blocks as the graph allows.
 */
export function blocksOf(mechanisms: Mechanism[], vector: ChangeVector, reorders: boolean): Block[] {
  const last = vector[vector.length - 1];
  const [kept, turned] = [last, 1 - last].map((sample) => depthsFrom(sample, mechanisms, vector, reorders));
  const spanOf = (depths: number[]): number => new Set(depths).size;
  const depths = spanOf(turned) < spanOf(kept) ? turned : kept;
  const all = range(mechanisms.length);
  return [...new Set(depths)]
    .sort((a, b) => b - a)
    .map((depth) => {
      const members = all.filter((at) => depths[at] === depth);
      const needed = new Set(all.flatMap((at) => (depths[at] <= depth ? mechanisms[at].parents : [])));
      const inputs = all.filter((at) => depths[at] > depth && (mechanisms[at].isRead || needed.has(at)));
      return { sample: vector[members[0]], members, inputs };
    });
}

/** How many blocks follow each mechanism, if the last block is from `sample` and each goes as late as it can. */
function depthsFrom(
  sample: number,
  mechanisms: Mechanism[],
  vector: ChangeVector,
  reorders: boolean,
): number[] {
  const depths = vector.map(() => 0);
  for (let at = vector.length - 1; at >= 0; at--) {
    if (depths[at] % 2 !== (vector[at] ^ sample)) depths[at]++;
    const earlier = reorders || at === 0 ? mechanisms[at].parents : [at - 1];
    for (const other of earlier) depths[other] = Math.max(depths[other], depths[at]);
  }
  return depths;
}
