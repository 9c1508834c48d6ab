/** Splits delimited text into records and tracks the lines they are on. */
import Papa from 'papaparse';
import { InputError } from '../../protocol/errors';
import { LIMITS } from '../../protocol/limits';
import { quote } from '../../protocol/words';
import type { GridRecord } from '../grid/grid';
import { countLineBreaks, type Text } from '../text/text';

type Parsed = Papa.ParseResult<string[]>;

const QUOTED_OR_SPACES = /"[^"]*"?| +/g;

/** Papa Parse takes a quote after a space for text, so such spaces go first. Line breaks stay in place. */
function withoutSpareSpaces(text: string, delimiter: string): string {
  // Spaces that separate columns also line them up, so a run of them is one delimiter.
  if (delimiter === ' ') {
    return text.replace(QUOTED_OR_SPACES, (found, at: number) => {
      if (found.startsWith('"')) return found;
      return at === 0 || text[at - 1] === '\n' || text[at + found.length] === '\n' ? '' : ' ';
    });
  }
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
    const input = withoutSpareSpaces(pending, delimiter);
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
    if (pending.length < Math.min(2 * leftOver, LIMITS.line.most)) continue;
    yield* drain();
    leftOver = pending.length;
    if (leftOver >= LIMITS.line.most) throw quoteError(name, line);
  }
  if (pending) yield* drain();
  if (pending) throw quoteError(name, line);
}
