import { range } from '../math/vectors';
import { emptyRows, type Rows } from '../models/rows';
import type { Coalitions, Game, Pairing } from './game';
import { repeatCells, withScratchRows } from './scratch';

export interface MarginalInputs {
  score: (rows: Rows) => Promise<Float64Array>;
  /** The player that each column belongs to. */
  owners: Int32Array;
  playerCount: number;
  background: Rows;
  backgroundScores: Float64Array;
}

/** A coalition keeps the row's values; absent players take those of a background row, which is the part. */
export async function marginalGame(inputs: MarginalInputs, row: Rows): Promise<Game> {
  const { score, owners, playerCount, background } = inputs;
  const { width } = row;
  const [prediction] = await score(row);
  const columnsOf = range(playerCount).map((): number[] => []);
  owners.forEach((player, column) => columnsOf[player].push(column));

  const active = new Array<number[] | undefined>(background.count);
  const everyone = range(playerCount);
  const findActive = (part: number): number[] => {
    const differs = (column: number): boolean =>
      !Object.is(row.cells[column], background.cells[part * width + column]);
    return everyone.filter((player) => columnsOf[player].some(differs));
  };

  const evaluate: Game['evaluate'] = (coalitions) =>
    withScratchRows(coalitions.count, width, (mixed) => {
      if (!coalitions.pairings) return score(mixRows(inputs, row, coalitions, mixed));
      let start = 0;
      for (const pairing of coalitions.pairings) {
        const cells = mixed.cells.subarray(start, (start += 2 * pairing.pairs * width));
        if (pairing.pairs > 0) mixPairs(cells, pairing, row, background, columnsOf);
      }
      return score(mixed);
    });

  return {
    playerCount,
    partCount: background.count,
    empty: inputs.backgroundScores,
    full: new Float64Array(background.count).fill(prediction),
    activePlayers: (part) => (active[part] ??= findActive(part)).slice(),
    evaluate,
  };
}

/** Each pair starts as the background row and the explained row, in bulk. Then they swap the cells of the few. */
function mixPairs(
  cells: Float64Array,
  { part, players, memberships }: Pairing,
  { width, cells: own }: Rows,
  background: Rows,
  columnsOf: number[][],
): void {
  for (let column = 0; column < width; column++) cells[column] = background.cells[part * width + column];
  cells.set(own, width);
  repeatCells(cells, 2 * width);
  for (let seat = 0; seat < players.length; seat++) {
    const pairs = memberships[seat];
    for (const column of columnsOf[players[seat]]) {
      const present = own[column];
      const absent = background.cells[part * width + column];
      for (let at = 0; at < pairs.length; at++) {
        const cell = 2 * pairs[at] * width + column;
        cells[cell] = present;
        cells[cell + width] = absent;
      }
    }
  }
}

/** The row of each coalition. */
export function mixRows(
  { owners, playerCount, background }: Pick<MarginalInputs, 'owners' | 'playerCount' | 'background'>,
  { width, cells: own }: Rows,
  { count, members, parts }: Coalitions,
  mixed = emptyRows(count, width),
): Rows {
  // Indexing by the flag, where a branch on it would be mispredicted half the time.
  const choices = new Float64Array(2 * width);
  for (let column = 0; column < width; column++) choices[2 * column + 1] = own[column];
  for (let index = 0; index < count; index++) {
    if (index === 0 || parts[index] !== parts[index - 1]) {
      const start = parts[index] * width;
      for (let column = 0; column < width; column++) choices[2 * column] = background.cells[start + column];
    }
    for (let column = 0; column < width; column++) {
      mixed.cells[index * width + column] =
        choices[2 * column + members[index * playerCount + owners[column]]];
    }
  }
  return mixed;
}
