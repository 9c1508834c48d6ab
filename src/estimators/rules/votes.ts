import { indexOfLargest, range } from '../../math/vectors';

export const ABSTAINS = -1;

/** One run of `ruleCount` cells for each row: the index of a class, or `ABSTAINS`. */
export interface Votes {
  rowCount: number;
  ruleCount: number;
  classCount: number;
  cells: Int16Array;
}

export function votesOn({ cells, ruleCount }: Votes, row: number): Int16Array {
  return cells.subarray(row * ruleCount, (row + 1) * ruleCount);
}

/** A row's votes for each class, and in all. */
export function tally(votes: Votes, row: number): { counts: number[]; total: number } {
  const counts = new Array<number>(votes.classCount).fill(0);
  let total = 0;
  for (const vote of votesOn(votes, row)) {
    if (vote === ABSTAINS) continue;
    counts[vote]++;
    total++;
  }
  return { counts, total };
}

/** Each row's class with the most votes. NaN where there is no vote, or a tie. */
export function majorityLabels(votes: Votes): Float64Array {
  return new Float64Array(votes.rowCount).map((_, row) => {
    const { counts } = tally(votes, row);
    const best = indexOfLargest(counts);
    return counts.lastIndexOf(counts[best]) === best ? best : NaN;
  });
}

/** The same votes, with abstentions in place of those that are not kept. */
export function keepVotes(votes: Votes, isKept: (row: number, rule: number) => boolean): Votes {
  const { ruleCount } = votes;
  const cells = votes.cells.map((vote, at) =>
    vote !== ABSTAINS && isKept(Math.floor(at / ruleCount), at % ruleCount) ? vote : ABSTAINS,
  );
  return { ...votes, cells };
}

/** For each rule, the shares of rows on which it votes, votes beside another rule, and votes against one. */
export function voteShares(votes: Votes): Record<'coverage' | 'overlap' | 'conflict', number[]> {
  const [coverage, overlap, conflict] = range(3).map(() => new Array<number>(votes.ruleCount).fill(0));
  for (let row = 0; row < votes.rowCount; row++) {
    const { counts, total } = tally(votes, row);
    votesOn(votes, row).forEach((vote, rule) => {
      if (vote === ABSTAINS) return;
      coverage[rule]++;
      if (total > 1) overlap[rule]++;
      if (counts[vote] < total) conflict[rule]++;
    });
  }
  const shares = (counts: number[]): number[] => counts.map((count) => count / votes.rowCount);
  return { coverage: shares(coverage), overlap: shares(overlap), conflict: shares(conflict) };
}

/** For each rule, the share of its votes on labelled rows that are right. Null if it casts none. */
export function voteAccuracies(votes: Votes, labels: Float64Array): (number | null)[] {
  return range(votes.ruleCount).map((rule) => {
    let [cast, right] = [0, 0];
    labels.forEach((label, row) => {
      const vote = votes.cells[row * votes.ruleCount + rule];
      if (vote !== ABSTAINS && !Number.isNaN(label)) cast++;
      if (vote === label) right++;
    });
    return cast > 0 ? right / cast : null;
  });
}
