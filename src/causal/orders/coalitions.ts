import { logAdd } from '../../math/logistic';

/** A coalition is valid if it holds its members' ancestors. These come by size: the empty first, the full last. */
export interface ValidCoalitions {
  /** One flag for each player. */
  members: Uint8Array[];
  /**
   * Every way for a player h to join a valid coalition S and make another, ordered by S. Its weight w_h(S) is
   * the share of allowed orders in which just that happens.
   */
  steps: { from: Int32Array; to: Int32Array; players: Int32Array; weights: Float64Array };
}

const STEPS_PER_CHECKPOINT = 20_000;

/** Visits the valid coalitions by size. `join` hears of each step, with coalitions numbered as visited. */
export function* walkCoalitions(
  parents: number[][],
  join?: (from: number, to: number, player: number) => void,
): Generator<Uint8Array> {
  const empty = new Uint8Array(parents.length);
  yield empty;
  // A key packs sixteen flags into each character.
  let layer = new Map([['\0'.repeat(Math.ceil(parents.length / 16)), { index: 0, members: empty }]]);
  for (let count = 1; layer.size > 0;) {
    const next: typeof layer = new Map();
    for (const [key, { index, members }] of layer) {
      for (let player = 0; player < parents.length; player++) {
        if (members[player] || !parents[player].every((parent) => members[parent])) continue;
        const at = player >> 4;
        const packed = String.fromCharCode(key.charCodeAt(at) | (1 << (player & 15)));
        const grownKey = key.slice(0, at) + packed + key.slice(at + 1);
        let grown = next.get(grownKey);
        if (!grown) {
          grown = { index: count++, members: members.slice().fill(1, player, player + 1) };
          next.set(grownKey, grown);
          yield grown.members;
        }
        join?.(index, grown.index, player);
      }
    }
    layer = next;
  }
}

/** Undefined if there are more than `most`. */
export async function listCoalitions(
  parents: number[][],
  most: number,
  checkpoint: () => Promise<void>,
): Promise<ValidCoalitions | undefined> {
  const members: Uint8Array[] = [];
  const [from, to, players]: number[][] = [[], [], []];
  const join = (smaller: number, larger: number, player: number): void => {
    from.push(smaller);
    to.push(larger);
    players.push(player);
  };
  let checked = 0;
  for (const coalition of walkCoalitions(parents, join)) {
    if (members.push(coalition) > most) return undefined;
    if (from.length < checked + STEPS_PER_CHECKPOINT) continue;
    checked = from.length;
    await checkpoint();
  }

  // An order is a path of steps from the empty coalition to the full one, so paths are what is counted.
  const before = new Float64Array(members.length).fill(-Infinity, 1);
  const after = new Float64Array(members.length).fill(-Infinity, 0, -1);
  for (let step = 0, back = from.length - 1; back >= 0; step++, back--) {
    before[to[step]] = logAdd(before[to[step]], before[from[step]]);
    after[from[back]] = logAdd(after[from[back]], after[to[back]]);
    if (step % (10 * STEPS_PER_CHECKPOINT) === 0) await checkpoint();
  }
  const weights = new Float64Array(from.length).map((_, step) =>
    Math.exp(before[from[step]] + after[to[step]] - after[0]),
  );
  const steps = {
    from: new Int32Array(from),
    to: new Int32Array(to),
    players: new Int32Array(players),
    weights,
  };
  return { members, steps };
}
