import { range } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import { encodeRamps, learnRamps } from '../amortised/ramps';
import { encode, type Encoder, learnEncoder, type Term } from '../network/encoder';
import { concat, slice } from '../network/operations';
import { constant, expandLike, type Tensor } from '../network/tensor';

/** How raw rows become a network's inputs. Masking sets all of a player's to 0. Plain data. */
export interface Inputs {
  encoder: Encoder;
  /** Each term's mean. Uncentred, a flag that is not set would count as absent. */
  centres: number[];
  ramps?: Encoder;
  /**
   * Each player has one more input, which is 1. A player at its mean then differs from an absent one, so that the
   * network can be taught what absence means. Without it, absent is the same as average.
   */
  marksPresence: boolean;
}

const RAMPS_FOR_A_NUMBER = 20;

/** The paper's inputs: each term less its mean. */
export function centredInputs(rows: Rows, categorical: boolean[], players: number[][]): Inputs {
  const encoder = learnEncoder(rows, categorical, players);
  const centres = encoder.terms.map((term) => meanOf(term, rows));
  return { encoder, centres, marksPresence: false };
}

/** For imitating a model's game. */
export function markedInputs(rows: Rows, categorical: boolean[], players: number[][]): Inputs {
  const inputs = centredInputs(rows, categorical, players);
  return { ...inputs, ramps: learnRamps(inputs.encoder, rows, RAMPS_FOR_A_NUMBER), marksPresence: true };
}

function meanOf(term: Term, { count, width, cells }: Rows): number {
  if (term.kind === 'number') return 0;
  const isSet = (value: number): boolean =>
    term.kind === 'category' ? value === term.code : !Number.isFinite(value);
  let set = 0;
  for (let row = 0; row < count; row++) if (isSet(cells[row * width + term.column])) set++;
  return set / count;
}

/** The player that each input belongs to. */
export function ownersOfInputs({ encoder, ramps, marksPresence }: Inputs): number[] {
  return [
    ...[...encoder.terms, ...(ramps?.terms ?? [])].map(({ player }) => player),
    ...range(marksPresence ? encoder.playerCount : 0),
  ];
}

export function readInputs({ encoder, centres, ramps, marksPresence }: Inputs, raw: Tensor): Tensor {
  const ones = constant(range(encoder.playerCount).fill(1));
  return concat([
    encode(encoder, raw).sub(constant(centres)),
    ...(ramps ? [encodeRamps(ramps, raw).mul(2)] : []),
    ...(marksPresence ? [expandLike(ones, slice(raw, 0, 1))] : []),
  ]);
}
