/** How one table writes its numbers and its missing values. */
import type { Reading } from '../../protocol/study/reading';
import { type NumberParser, parseNumber, spellNumber } from './cells';

export type DecimalMark = NonNullable<Reading['decimal']>;

export interface Notation {
  parse: NumberParser;
  /** Text that `parse` reads back, for the numbers of formats that have types. */
  spell: (value: number) => string;
  /** The cells that the user called missing: as trimmed text, and as numbers where they are any. */
  missing?: Set<string | number>;
}

/** The digits before the decimal mark in threes, or in India's twos, with the same sign between all groups. */
function groupedBy(signs: string, mark: string): RegExp {
  const groups = String.raw`[1-9]\d{0,2}([${signs}])(?:(?:\d{3}\1)*|(?:\d\d\1)+)\d{3}`;
  return new RegExp(String.raw`^\s*[-+−]?${groups}(?:[${mark}]\d*)?\s*$`);
}

/** Spaces and apostrophes are never a decimal mark. */
const SURE_SIGNS = " \u00a0\u2009\u202f'’";
const GROUPED = {
  open: groupedBy(SURE_SIGNS, '.'),
  point: groupedBy(`${SURE_SIGNS},`, '.'),
  comma: groupedBy(`${SURE_SIGNS}.`, ','),
};

function ungroup(text: string, pattern: RegExp): string | undefined {
  const sign = pattern.exec(text)?.[1];
  return sign && text.replaceAll(sign, '');
}

const withPoint =
  (pattern: RegExp): NumberParser =>
  (text) =>
    parseNumber(text) ?? parseNumber(ungroup(text, pattern) ?? '');

function withComma(text: string): number | undefined {
  const plain = text.includes('.') ? undefined : parseNumber(text.replace(',', '.'));
  return plain ?? parseNumber(ungroup(text, GROUPED.comma)?.replace(',', '.') ?? '');
}

/** While the mark is open, `1.234` has a decimal point and `1,234` is text. */
const PARSERS = { open: withPoint(GROUPED.open), point: withPoint(GROUPED.point), comma: withComma };

export function isNumberInSomeNotation(text: string): boolean {
  return (PARSERS.point(text) ?? PARSERS.comma(text)) !== undefined;
}

export function notationOf({ decimal, missing }: Reading): Notation {
  const parse = PARSERS[decimal ?? 'open'];
  return {
    parse,
    spell: decimal === 'comma' ? (value) => spellNumber(value).replace('.', ',') : spellNumber,
    missing: missing && new Set(missing.flatMap((text) => [text.trim(), parse(text) ?? text])),
  };
}
