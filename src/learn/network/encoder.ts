import { range } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import { learnDesign } from '../linear/design';
import { concat, take, where } from './operations';
import { constant, type Tensor } from './tensor';

/** One input of a network: a standardised number, or a flag for a category or for a missing value. */
export type Term = { column: number; player: number } & (
  { kind: 'number'; centre: number; scale: number } | { kind: 'category'; code: number } | { kind: 'missing' }
);

/** How mixed columns become a network's inputs. Plain data, which survives JSON. */
export interface Encoder {
  columnCount: number;
  playerCount: number;
  terms: Term[];
}

/** `players` lists the columns of each player. Columns in none are not read. By default each is its own. */
export function learnEncoder(
  rows: Rows,
  categorical: readonly boolean[],
  players: readonly (readonly number[])[] = range(rows.width).map((column) => [column]),
): Encoder {
  const { encodings } = learnDesign(rows, categorical);
  const termsOf = (column: number, player: number): Term[] => {
    const encoding = encodings[column];
    const missing: Term = { column, player, kind: 'missing' };
    if ('places' in encoding)
      return [...encoding.places.keys()].map((code) =>
        Number.isNaN(code) ? missing : { column, player, kind: 'category', code },
      );
    const number: Term = {
      column,
      player,
      kind: 'number',
      centre: encoding.centre,
      scale: 1 / encoding.spread,
    };
    return encoding.missingPlace === undefined ? [number] : [number, missing];
  };
  const terms = players.flatMap((columns, player) => columns.flatMap((column) => termsOf(column, player)));
  return { columnCount: rows.width, playerCount: players.length, terms };
}

/** The terms of raw rows [..., columns], in which NaN is a missing value. It is part of the graph. */
export function encode({ terms }: Encoder, raw: Tensor): Tensor {
  const each = (valueOf: (term: Term) => number): Tensor => constant(terms.map(valueOf));
  const values = take(
    raw,
    terms.map(({ column }) => column),
  );
  const isPresent = values.abs().less(Infinity);
  const numbers = where(isPresent, values.sub(each((term) => (term.kind === 'number' ? term.centre : 0))), 0);
  return numbers
    .mul(each((term) => (term.kind === 'number' ? term.scale : 0)))
    .add(values.equal(each((term) => (term.kind === 'category' ? term.code : NaN))))
    .add(isPresent.equal(each(({ kind }) => (kind === 'missing' ? 0 : NaN))));
}

/** Spreads a mask [..., players] over the players' terms. */
export function termMask({ terms }: Encoder, mask: Tensor): Tensor {
  return take(
    mask,
    terms.map(({ player }) => player),
  );
}

/** Zeroes the terms of absent players and appends the mask, by which "absent" differs from "average". */
export function maskTerms(encoder: Encoder, terms: Tensor, mask: Tensor): Tensor {
  return concat([terms.mul(termMask(encoder, mask)), mask]);
}
