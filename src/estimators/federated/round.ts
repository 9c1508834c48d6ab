import type { Game } from '../../games/game';
import type { Score } from '../../math/metrics';
import { Random } from '../../math/random';
import { softmax } from '../../math/softmax';
import { range } from '../../math/vectors';
import type { ClientMethod } from '../../protocol/options/client';
import type { Control, Estimate } from '../estimate';
import { exactShapley } from '../exact';
import { owenShapley } from '../owen/owen';
import { owenWalks } from '../owen/walks';
import { permutationShapley } from '../shapley/sampled';

/** Dividing by a smaller gain would blow the values up, and by a negative one would reverse them. */
const LEAST_GAIN = 0.05;

export interface Valuing {
  method: Exclude<ClientMethod, 'auto'>;
  /** The coalitions that one round may score. */
  budget: number;
  levels: number;
  truncation: number;
  /** Sets of validation rows for which values are wanted too. */
  slices: number[][];
  checkpoint: () => Promise<void>;
}

export interface RoundValues extends Estimate {
  /** What all clients together add to the score. */
  gain: number;
  /** The values as shares of that gain. */
  normalised: Float64Array;
  bySlice: Float64Array[];
}

/** Shares out what a round's clients add to the score. No coalition is scored twice. */
export async function valueRound(
  count: number,
  score: (members: Uint8Array) => Score | Promise<Score>,
  valuing: Valuing,
  seeds: number[],
): Promise<RoundValues> {
  const { method, budget, levels, truncation, slices, checkpoint } = valuing;
  const known = new Map<string, number[]>();
  /** The worth on all validation rows, and then on each slice. */
  const worthsOf = async (members: Uint8Array): Promise<number[]> => {
    const { value, influence } = await score(members);
    const worths = [
      value,
      ...slices.map((rows) => value + rows.reduce((total, row) => total + influence[row], 0) / rows.length),
    ];
    known.set(members.join(''), worths);
    await checkpoint();
    return worths;
  };
  const empty = await worthsOf(new Uint8Array(count));
  const full = await worthsOf(new Uint8Array(count).fill(1));

  const estimateOn = (slice: number): Promise<Estimate> => {
    const game: Game = {
      playerCount: count,
      partCount: 1,
      empty: Float64Array.of(empty[slice]),
      full: Float64Array.of(full[slice]),
      activePlayers: () => range(count),
      async evaluate(coalitions) {
        const worths = new Float64Array(coalitions.count);
        for (let at = 0; at < worths.length; at++) {
          const members = coalitions.members.subarray(at * count, (at + 1) * count);
          worths[at] = (known.get(members.join('')) ?? (await worthsOf(members)))[slice];
        }
        return worths;
      },
    };
    // Every slice gets the same random numbers, and so finds its coalitions scored already.
    const control: Control = { budget, tolerance: 0, random: new Random(...seeds), checkpoint };
    if (method === 'exact') return exactShapley(game, { budget: Infinity, checkpoint });
    if (method === 'permutation') return permutationShapley(game, control);
    if (method === 'owen') return owenShapley(game, control, levels);
    const gain = full[slice] - empty[slice];
    const enough =
      gain > 0 && truncation > 0 ? empty[slice] + (1 - truncation) * Math.max(gain, LEAST_GAIN) : Infinity;
    return owenWalks(game, control, { levels, enough });
  };

  const estimate = await estimateOn(0);
  const bySlice: Float64Array[] = [];
  for (const slice of slices.keys()) bySlice.push((await estimateOn(slice + 1)).values);
  const gain = full[0] - empty[0];
  const normalised = estimate.values.map((value) => value / Math.max(Math.abs(gain), LEAST_GAIN));
  return { ...estimate, gain, normalised, bySlice };
}

/** How much each of a round's clients counts in the next shared model. */
export function aggregationShares({ normalised }: Pick<RoundValues, 'normalised'>): Float64Array {
  const shares = normalised.slice();
  softmax(shares);
  return shares;
}
