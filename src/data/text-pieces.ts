import type { Cut } from '../protocol/study/pieces-sources';

export interface Span {
  start: number;
  end: number;
}

const PICTURE = /\p{Extended_Pictographic}|\p{Regional_Indicator}/u;

/** Where the words or sentences of a text are, by Unicode's rules. An emoji is a word, and punctuation is none. */
export function cutText(text: string, cut: Cut<'text'>): Span[] {
  const segmenter = new Intl.Segmenter('en', { granularity: cut === 'words' ? 'word' : 'sentence' });
  const spans: Span[] = [];
  for (const { segment, index, isWordLike } of segmenter.segment(text)) {
    const isPiece = cut === 'words' ? isWordLike || PICTURE.test(segment) : segment.trim() !== '';
    if (isPiece) spans.push({ start: index + segment.search(/\S/), end: index + segment.trimEnd().length });
  }
  return spans;
}

/** What a word may follow with no space between. */
const OPENING = /^$|[\s\p{Ps}\p{Pi}"']$/u;
/** A letter or digit of a script that puts spaces between its words. */
const SPACED =
  /(?![\p{sc=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}])[\p{L}\p{M}\p{N}]/u;
const [ENDS_SPACED, STARTS_SPACED] = [`${SPACED.source}$`, `^${SPACED.source}`].map(
  (source) => new RegExp(source, 'u'),
);

/**
 * The text with `standIn` for each absent piece. A piece that is removed takes one space with it, because byte-level
 * tokenizers read a second one as a token. Its neighbours never run together, which would make other tokens of them.
 */
export function withPieces(text: string, spans: Span[], present: ArrayLike<number>, standIn: string): string {
  const parts: string[] = [];
  let from = 0;
  spans.forEach(({ start, end }, piece) => {
    if (present[piece]) return;
    const added = text.slice(from, start) + standIn;
    if (added !== '') parts.push(added);
    from = end;
    if (standIn !== '') return;
    const before = parts.at(-1)?.slice(-2) ?? '';
    const touchesNext = spans[piece + 1]?.start === end;
    if (touchesNext) {
      const next = text.slice(end, end + 2);
      if (present[piece + 1] && ENDS_SPACED.test(before) && STARTS_SPACED.test(next)) parts.push(' ');
    } else if (text[end] === ' ' && OPENING.test(before)) from++;
    else if (before.endsWith(' ')) {
      const trimmed = parts.pop()!.slice(0, -1);
      if (trimmed !== '') parts.push(trimmed);
    }
  });
  return parts.join('') + text.slice(from);
}
