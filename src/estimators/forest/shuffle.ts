import { Moments } from '../../math/moments';
import type { Random } from '../../math/random';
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

  /** Changes the votes, which must be the tree's ordinary ones. Work starts where a path first meets a player. */
  shuffle(routes: Routes, random: Random): void {
    const { owners, votes } = this;
    const { columns, values, outputs } = routes.tree;
    const { playerCount } = votes;
    const rows = random.shuffle(Int32Array.from(votes.rows));
    const rises = new Float64Array(playerCount);
    const lastMet = new Int32Array(playerCount).fill(-1);
    rows.forEach((row, index) => {
      const donor = rows[(index + 1) % rows.length];
      const loss = votes.squaredError(row, playerCount);
      for (let node = 0; columns[node] >= 0; node = routes.childOf(node, row)) {
        const player = owners[columns[node]];
        if (lastMet[player] === row) continue;
        lastMet[player] = row;
        let leaf = node;
        while (columns[leaf] >= 0)
          leaf = routes.childOf(leaf, owners[columns[leaf]] === player ? donor : row);
        const place = votes.placeOf(row, player);
        for (let output = 0; output < outputs; output++)
          votes.predictions[place + output] = values[leaf * outputs + output];
        const rise = votes.squaredError(row, player) - loss;
        this.donated[donor * playerCount + player] += rise;
        rises[player] += rise / rows.length;
      }
    });
    this.rises.add(rises);
  }
}
