import type { LossGame } from '../../games/loss/loss';
import { standardErrorOf } from '../../math/metrics';
import { range } from '../../math/vectors';
import { type Estimates, Tally } from './tally';
import { exactTotal, type JudgedWalk } from './worths';

export interface Skipping {
  /** For each place in an order, whether its player is independent of the label given those before. */
  skipsIn: (order: number[]) => boolean[];
  /** The share of orders whose skipped steps are evaluated all the same. */
  auditShare: number;
}

export interface SageRun {
  /** With skipping, skipped steps count as zero. */
  estimates: Estimates;
  orders: number;
  partsVisited: number;
  modelRows: number;
  /** The values after ever more orders. */
  trace: { orders: number; estimates: Estimates; restored: Estimates }[];
  skipped?: Skipped;
}

export interface Skipped {
  /** For each player, the share of its steps. */
  shares: number[];
  /** For each player, the surpluses of its skipped steps that were evaluated. */
  audited: number[][];
  /** What those steps would add to the values, and the values with that added. */
  lost: Estimates;
  restored: Estimates;
  /** The sum of the values, less the worth of all players. */
  gap: Estimates;
}

export interface PlannedWalk extends JudgedWalk {
  partIndex: number;
  skips?: boolean[];
  isAudited: boolean;
}

/** The surpluses so far. With skipping, the tally's columns are the values, `lost`, `restored` and `gap`. */
export class Ledger {
  orders = 0;
  private readonly columns: number;
  private readonly tally: Tally;
  private readonly skipCounts: number[];
  private readonly audited: number[][];
  private readonly trace: SageRun['trace'] = [];

  constructor(
    private readonly game: LossGame,
    private readonly skipping: Skipping | undefined,
  ) {
    const { playerCount, parts, total } = game;
    this.columns = skipping ? 3 * playerCount + 1 : playerCount;
    const known = { value: total.value, standardError: standardErrorOf(total) };
    this.tally = new Tally(this.columns, parts.length, known);
    this.skipCounts = range(playerCount).map(() => 0);
    this.audited = range(playerCount).map(() => []);
  }

  add({ part, partIndex, judge, order, sizes, skips, isAudited }: PlannedWalk, worths: Float64Array): void {
    const { game, skipping, columns } = this;
    const count = game.playerCount;
    const sample = new Float64Array(columns + 1);
    sample[columns] = worths[sizes.length - 1] - worths[0];
    for (let at = 1; at < sizes.length; at++) {
      const place = sizes[at] - 1;
      const player = order[place];
      const surplus = worths[at] - worths[at - 1];
      if (!skips?.[place]) {
        sample[player] = surplus;
        continue;
      }
      sample[3 * count] -= surplus;
      if (!isAudited) continue;
      sample[count + player] = surplus / skipping!.auditShare;
      this.audited[player].push(surplus);
    }
    skips?.forEach((isSkipped, place) => {
      const player = order[place];
      this.skipCounts[player] += Number(isSkipped);
      sample[2 * count + player] = sample[player] + sample[count + player];
    });
    this.tally.add(partIndex, () => ({ weight: judge.weight, total: exactTotal(game, part, judge) }), sample);
    this.orders++;
  }

  summary(modelRows: number): SageRun {
    const { orders, tally } = this;
    const count = this.game.playerCount;
    const all = tally.estimates();
    const [estimates, lost, restored, gap] = range(4).map((block): Estimates => {
      const cut = (numbers: number[]): number[] => numbers.slice(block * count, (block + 1) * count);
      return {
        values: cut(all.values),
        standardErrors: cut(all.standardErrors),
        samplingErrors: cut(all.samplingErrors),
      };
    });
    const latest = { orders, estimates, restored };
    const trace = [...this.trace.filter((point) => point.orders < orders), latest];
    if (orders >= 2 * (this.trace.at(-1)?.orders ?? 0)) this.trace.push(latest);
    const weight = tally.meanWeight();
    const skipped = this.skipping && {
      shares: this.skipCounts.map((skips) => skips / orders),
      audited: this.audited.map((surpluses) => surpluses.map((surplus) => surplus / weight)),
      lost,
      restored,
      gap,
    };
    return { estimates, orders, partsVisited: tally.partsVisited, modelRows, trace, skipped };
  }
}
