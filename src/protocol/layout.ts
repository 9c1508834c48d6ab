/** Where a table's header, rows and cells stand in its file. Lines and characters count from 0. */
import type { Reading } from './study/reading';

export interface Place {
  line: number;
  character: number;
}

export interface Span {
  start: Place;
  end: Place;
}

export interface LayoutQuery {
  file: string;
  /** Without any, only the top of the file is read. */
  rows?: number[];
  reading?: Reading;
}

export interface HeaderLayout {
  line: number;
  delimiter: string;
  /** The column of each cell in a row, with the header's cell for it. R writes none above its row names. */
  cells: { column: string; span?: Span }[];
}

export interface Layout {
  columns: string[];
  /** For delimited text. */
  header?: HeaderLayout;
  /** For text: the line on which each row starts, and the one where the next does. */
  rows: { row: number; line: number; nextLine: number }[];
}

/** The cells of the record with which `text` begins, on line `firstLine`: with quotes, without padding. */
export function cellSpans(text: string, delimiter: string, firstLine: number): Span[] {
  let [at, line, lineStart] = [0, firstLine, 0];
  const here = (): Place => ({ line, character: at - lineStart });
  const skipQuoted = (): void => {
    for (at++; at < text.length; at++) {
      if (text[at] === '\n') [line, lineStart] = [line + 1, at + 1];
      // Two quotes stand for one.
      else if (text[at] === '"' && text[++at] !== '"') return;
    }
  };

  const spans: Span[] = [];
  do {
    while (text[at] === ' ') at++;
    const start = here();
    if (text[at] === '"') skipQuoted();
    let end = here();
    while (at < text.length && text[at] !== delimiter && !'\r\n'.includes(text[at])) {
      if (text[at++] !== ' ') end = here();
    }
    spans.push({ start, end });
  } while (text[at++] === delimiter);
  return spans;
}
