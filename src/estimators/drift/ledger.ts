import { addScaled } from '../../math/vectors';
import type { HybridMean, Hybrids } from './hybrids';
import type { ChangeVector } from './problem';
import type { Statistic } from './statistics';

/** A linear combination of the statistic over change vectors, with the same combination of each row's scores. */
export interface Account {
  value: number;
  scores: Float64Array;
  doubt: number;
}

export interface Entry {
  vector: ChangeVector;
  account: Account;
  coefficient: number;
}

/** Evaluates change vectors and adds them to accounts, so that no vector's scores need be kept. */
export class Ledger {
  private readonly values = new Map<string, number>();
  private old?: HybridMean[];

  constructor(
    private readonly hybrids: Hybrids,
    private readonly statistic: Statistic,
  ) {}

  open(): Account {
    return { value: 0, scores: new Float64Array(this.statistic.outputs[0].length), doubt: 0 };
  }

  /** The statistic at a vector that has been posted. */
  valueAt(vector: ChangeVector): number {
    return this.values.get(keyOf(vector)) ?? NaN;
  }

  async post(entries: Entry[], progress: (done: number, total: number) => void): Promise<void> {
    const byVector = new Map<string, Entry[]>();
    for (const entry of entries) {
      const key = keyOf(entry.vector);
      byVector.set(key, [...(byVector.get(key) ?? []), entry]);
    }
    const sorted = [...byVector].sort(([a], [b]) => (a < b ? -1 : 1));
    for (const [done, [key, own]] of sorted.entries()) {
      progress(done, sorted.length);
      const { value, scores, doubt } = await this.evaluate(own[0].vector);
      this.values.set(key, value);
      for (const { account, coefficient } of own) {
        account.value += coefficient * value;
        account.doubt += coefficient * doubt;
        addScaled(account.scores, scores, coefficient);
      }
    }
  }

  private async evaluate(vector: ChangeVector): Promise<Account> {
    const old = (this.old ??= await this.hybrids.means(vector.map(() => 0)));
    const means = await this.hybrids.means(vector);
    const valuesOf = (list: HybridMean[]): number[] => list.map(({ value }) => value);
    const { value, slopes, doubt = 0 } = this.statistic.read(valuesOf(means), valuesOf(old));
    const { scores } = this.open();
    slopes.forEach((slope, output) => {
      addScaled(scores, means[output].scores, slope);
      if (this.statistic.isRelative) addScaled(scores, old[output].scores, -slope);
    });
    return { value, scores, doubt };
  }
}

/** Backwards, so that vectors that end alike, and share their regressions, are neighbours when sorted. */
function keyOf(vector: ChangeVector): string {
  return vector.toReversed().join('');
}
