import { Moments } from '../../math/moments';
import type { Random } from '../../math/random';
import { range } from '../../math/vectors';
import type { Routes } from './routes';
import type { Votes } from './votes';

/** Shuffles each player among a tree's out-of-bag rows: every row takes its values from a donor. */
export class Shuffler {
  /** For each row and player, the rises in squared error that the row has caused as a donor. */
  readonly donated: Float64Array;
  /** Over the trees, each player's mean rise in squared error. */
  readonly rises: Moments;

  constructor(
    private readonly owners: Int32Array,
    private readonly votes: Votes,
  ) {
    this.donated = new Float64Array(votes.targets.count * votes.playerCount);
    this.rises = new Moments(votes.playerCount);
  }

  /** Changes the votes, which must be the tree's ordinary ones. Work starts where a donor first turns the other way. */
  shuffle(routes: Routes, random: Random): void {
    const { owners, votes } = this;
    const { columns, values, outputs } = routes.tree;
    const { playerCount, rows } = votes;
    const donors = drawDonors(rows.length, random);
    const rises = new Float64Array(playerCount);
    const lastDiverted = new Int32Array(playerCount).fill(-1);
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      const donor = rows[donors[index]];
      for (let node = 0; columns[node] >= 0;) {
        const player = owners[columns[node]];
        let other = routes.childOf(node, donor);
        node = routes.childOf(node, row);
        if (other === node || lastDiverted[player] === row) continue;
        lastDiverted[player] = row;
        while (columns[other] >= 0)
          other = routes.childOf(other, owners[columns[other]] === player ? donor : row);
        const place = votes.placeOf(row, player);
        for (let output = 0; output < outputs; output++)
          votes.predictions[place + output] = values[other * outputs + output];
        const rise = votes.squaredError(row, player) - votes.squaredError(row, playerCount);
        this.donated[donor * playerCount + player] += rise;
        rises[player] += rise / rows.length;
      }
    }
    this.rises.add(rises);
  }
}

/** A donor for each of `count` rows. They form one cycle, so that no row keeps its own values. */
export function drawDonors(count: number, random: Random): Int32Array {
  const cycle = random.shuffle(range(count));
  const donors = new Int32Array(count);
  cycle.forEach((row, place) => (donors[row] = cycle[(place + 1) % count]));
  return donors;
}
