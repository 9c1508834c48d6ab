/** Splits delimited text into records and tracks the lines they are on. */
import Papa from 'papaparse';
import { InputError } from '../protocol/errors';
import { quote } from '../protocol/words';
import type { GridRecord } from './grid';
import { countLineBreaks, type Text } from './text';

type Parsed = Papa.ParseResult<string[]>;

/** Papa Parse takes a quote after a space for text, so such spaces go first. Line breaks stay in place. */
function withoutSpacesBeforeQuotes(text: string, delimiter: string): string {
  if (!text.includes(' "')) return text;
  const quotedCell = new RegExp(`(^|[\\n${delimiter}]) *("[^"]*(?:""[^"]*)*"?)`, 'g');
  return text.replace(quotedCell, '$1$2');
}

function quoteError(name: string, line: number): InputError {
  return new InputError(
    `${quote(name)}, line ${line + 1}: a quote is not closed at the end of its cell. ` +
      'Close it, and double any quote inside a quoted cell.',
  );
}

export function* csvRecords(name: string, text: Text, delimiter: string): Iterable<GridRecord> {
  let line = 0;
  let pending = '';

  /** Yields the complete records of `pending`, and leaves one that is still inside quotes. */
  function* drain(): Iterable<GridRecord> {
    const input = withoutSpacesBeforeQuotes(pending, delimiter);
    const hasQuotes = input.includes('"');
    const parser = new Papa.Parser({ delimiter, newline: '\n' });
    const { data, errors, meta } = parser.parse(input, 0, true) as Parsed;
    for (const cells of data.slice(0, errors[0]?.row)) {
      const breaks = hasQuotes ? cells.reduce((sum, cell) => sum + countLineBreaks(cell), 0) : 0;
      yield { cells, line, nextLine: line + breaks + 1 };
      line += breaks + 1;
    }
    if (errors.length > 0) throw quoteError(name, line);
    pending = input.slice(meta.cursor);
  }

  let leftOver = 0;
  for (const piece of text.pieces()) {
    pending += piece;
    // Waiting for the text to double keeps an unclosed quote from costing quadratic time.
    if (pending.length < 2 * leftOver) continue;
    yield* drain();
    leftOver = pending.length;
  }
  if (pending) yield* drain();
  if (pending) throw quoteError(name, line);
}
