import { bitCount } from '../../math/counting';
import { range } from '../../math/vectors';
import { LEAF, type Structure, type Tree } from '../../models/structure';
import type { InteractionIndex } from '../../protocol/interaction-options';
import { forestOf, type StructuralShapley, withLinearTerms } from '../structural';
import { type Census, takeCensuses } from '../tree/block-table';
import { type Block, keyCount, patternAt } from '../tree/blocks';
import type { Decisions } from '../tree/decisions';
import {
  type Crediting,
  type Forest,
  ForestValues,
  mostOnAPath,
  type SignalRows,
} from '../tree/forest-values';
import { BackgroundSets } from '../tree/walk';
import { LeafCredit } from './leaf-credit';
import { Subsets } from './subsets';

/** Exact marginal interactions of trees and linear terms. Gives a run of `subsets.count` for each row. */
export function structuralInteractions(
  structure: Structure,
  owners: number[],
  background: SignalRows,
  subsets: Subsets,
  index: InteractionIndex,
): StructuralShapley {
  const forest = forestOf(structure, owners, subsets.playerCount);
  const trees = new ForestValues(forest, background, interactionCrediting(forest, subsets, index));
  return withLinearTerms(structure, owners, background, trees);
}

export function interactionCrediting(forest: Forest, subsets: Subsets, index: InteractionIndex): Crediting {
  const credit = new LeafCredit(index, subsets.order, mostOnAPath(forest));
  const locals: Subsets[] = [];
  return {
    width: subsets.count,
    table: (block, keys) => {
      const local = (locals[block.players.length] ??= new Subsets(block.players.length, subsets.order));
      const censuses = takeCensuses(block, keys, new Int32Array(keyCount(block)));
      return {
        addTo: (totals, _, rowKeys) => addBlock(totals, rowKeys, { block, censuses, local, subsets, credit }),
      };
    },
    walk: (tree, background, rows, totals) => ({
      addRow: walker(tree, forest.splitOwners, background, rows, (row, sources, weight) => {
        let count = 0;
        let losses = 0;
        for (const { player, isLoss } of sources) {
          credit.players[count] = player;
          losses += credit.isLoss[count++] = Number(isLoss);
        }
        credit.add(totals, row * subsets.count, subsets, count, losses, weight);
      }),
    }),
  };
}

interface CountedBlock {
  block: Block;
  censuses: Census[];
  /** The subsets of the block's players. */
  local: Subsets;
  subsets: Subsets;
  credit: LeafCredit;
}

/** Values are worked out once for each pattern at a leaf, summed once for each key, and then copied to rows. */
function addBlock(totals: Float64Array, keys: Int32Array, counted: CountedBlock): void {
  const { block, censuses, local, subsets, credit } = counted;
  const { count } = local;
  const bits = range(block.players.length).sort((a, b) => block.players[a] - block.players[b]);
  const [distinctKeys, keyOfRow] = numberDistinct(keys);
  const byKey = new Float64Array(distinctKeys.length * count);
  block.leaves.forEach((leaf, position) => {
    const { patterns, weights } = censuses[position];
    const [owns, ownOfKey] = numberDistinct(distinctKeys.map((key) => patternAt(block, leaf, key)));
    const byOwn = new Float64Array(owns.length * count);
    owns.forEach((own, number) => {
      for (let at = 0; at < patterns.length; at++) {
        // Where both rows go astray on one player, no mix of them reaches the leaf.
        if (patterns[at] & own) continue;
        let involved = 0;
        for (let seat = 0; seat < bits.length; seat++) {
          if ((((patterns[at] | own) >> bits[seat]) & 1) === 0) continue;
          credit.players[involved] = seat;
          credit.isLoss[involved++] = (own >> bits[seat]) & 1;
        }
        credit.add(byOwn, number * count, local, involved, bitCount(own), weights[at]);
      }
    });
    for (let key = 0; key < ownOfKey.length; key++) {
      const from = ownOfKey[key] * count;
      for (let at = 0; at < count; at++) byKey[key * count + at] += byOwn[from + at];
    }
  });
  const places = subsets.placesWithin(bits.map((bit) => block.players[bit]));
  for (let row = 0; row < keys.length; row++) {
    const from = keyOfRow[row] * count;
    const start = row * subsets.count;
    for (let at = 0; at < count; at++) totals[start + places[at]] += byKey[from + at];
  }
}

/** The distinct items, and the position among them of each item. */
function numberDistinct(items: Int32Array): [Int32Array, Int32Array] {
  const numbers = new Map<number, number>();
  const positions = items.map((item) => numbers.get(item) ?? numbers.set(item, numbers.size).size - 1);
  return [Int32Array.from(numbers.keys()), positions];
}

interface Source {
  player: number;
  isLoss: boolean;
}

/** For a tree too large for tables: visits each leaf that a mix of a row and some background rows reaches. */
function walker(
  tree: Tree,
  splitOwners: Int32Array,
  background: Decisions,
  rows: Decisions,
  reach: (row: number, sources: Source[], weight: number) => void,
): (row: number) => void {
  const sets = new BackgroundSets(tree, background);
  /** The players that the path has taken from one of the two rows, in rising order. */
  const sources: Source[] = [];
  const descend = (row: number, node: number, set: number): void => {
    const split = tree.split[node];
    if (split === LEAF)
      return reach(row, sources, (tree.value[node] * sets.count(set)) / background.rowCount);
    const player = splitOwners[split];
    let at = 0;
    while (at < sources.length && sources[at].player < player) at++;
    const source = sources[at]?.player === player ? sources[at] : undefined;
    const fails = rows.fails(split, row);
    const [own, other] = fails ? [tree.fail[node], tree.pass[node]] : [tree.pass[node], tree.fail[node]];
    if (source && !source.isLoss) return descend(row, own, set);

    const next = set + sets.words;
    if (sets.narrow(set, node, fails)) descend(row, own, next);
    if (!sets.narrow(set, node, !fails)) return;
    if (source) return descend(row, other, next);
    sources.splice(at, 0, { player, isLoss: false });
    descend(row, own, next);
    sources[at].isLoss = true;
    descend(row, other, next);
    sources.splice(at, 1);
  };
  return (row) => descend(row, 0, 0);
}
