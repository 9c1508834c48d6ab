/** Turns a file's bytes into lines of text, whatever their line breaks. */
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { checkLimit, type LimitName } from '../../protocol/limits';
import { quote } from '../../protocol/words';
import { type Decoding, decodingOf } from './encoding';
import { readInputFile } from '../files';

const PIECE_BYTES = 1 << 16;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

export interface Text {
  lineCount: number;
  /** Whole lines, each ending in `\n`. Pieces keep memory low and stay under the longest possible string. */
  pieces(): Iterable<string>;
  warnings: string[];
}

export function countLineBreaks(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** The lines from `first` up to, but not with, `end`. */
export function linesOf(text: Text, first: number, end: number): string {
  let top = '';
  let count = 0;
  for (const piece of text.pieces()) {
    top += piece;
    count += countLineBreaks(piece);
    if (count >= end) break;
  }
  return top.split('\n', end).slice(first).join('\n');
}

/** `place` begins the error for a line that is too long. Without it, a line may have any length. */
function* piecesOf({ bytes, decode }: Decoding, place?: string): Iterable<string> {
  for (let start = 0; start < bytes.length;) {
    const end = endOfLine(bytes, start + PIECE_BYTES);
    if (place) checkLimit('line', end - start - PIECE_BYTES, `${place} has a line of`);
    let piece = decode(bytes.subarray(start, end));
    if (piece.includes('\r')) piece = piece.replace(/\r\n?/g, '\n');
    yield piece.endsWith('\n') ? piece : `${piece}\n`;
    start = end;
  }
}

/** Just after the first line break from `start` on. Searching in stretches keeps a file without LF linear. */
function endOfLine(bytes: Buffer, start: number): number {
  for (let from = start; from < bytes.length; from += PIECE_BYTES) {
    const stretch = bytes.subarray(from, from + PIECE_BYTES);
    const at = stretch.includes(LINE_FEED) ? stretch.indexOf(LINE_FEED) : stretch.indexOf(CARRIAGE_RETURN);
    if (at < 0) continue;
    return from + at + (stretch[at] === CARRIAGE_RETURN && bytes[from + at + 1] === LINE_FEED ? 2 : 1);
  }
  return bytes.length;
}

/** The text of a table. `encoding` is the code page to use if the file is not Unicode. */
export function decodeText(name: string, file: Buffer, encoding?: string): Text {
  const decoding = decodingOf(name, file, encoding, ' Or set its encoding (--encoding).');
  const pieces = (): Iterable<string> => piecesOf(decoding, quote(name));
  let lineCount = 0;
  for (const piece of pieces()) {
    lineCount += countLineBreaks(piece);
    checkLimit('lines', lineCount, `${quote(name)} has`);
  }
  return { lineCount, pieces, warnings: decoding.warnings };
}

/** The text of a file that is parsed as one string. Every line ends in `\n`. */
export function decodeWhole(name: string, file: Buffer): { text: string; warnings: string[] } {
  checkLimit('wholeText', file.length, `${quote(name)} has`);
  const decoding = decodingOf(name, file);
  return { text: [...piecesOf(decoding)].join(''), warnings: decoding.warnings };
}

/** Refuses a file by its size, before any of it is read. */
export async function readLimitedFile(path: string, limit: LimitName): Promise<Buffer> {
  const status = await stat(path).catch(() => undefined);
  checkLimit(limit, status?.size ?? 0, `${quote(basename(path))} has`);
  return readInputFile(path);
}
