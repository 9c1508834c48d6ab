/** Works out a text file's delimiter. */
import { InputError } from '../../protocol/errors';
import type { Reading } from '../../protocol/study/reading';
import { csvRecords } from './records';
import { SAMPLE_SIZE, isBlank, mostCommon } from '../grid/grid';
import type { Text } from '../text/text';

const DELIMITERS = { tab: '\t', semicolon: ';', comma: ',', bar: '|', space: ' ' };
const DETECTED = Object.values(DELIMITERS).filter((delimiter) => delimiter !== ' ');
const DECLARATION = /^"?sep=([^\w\n"\\\]^])"?[,;\t]*\n/i;

/** The delimiter in Excel's `sep=;` line. */
export function declaredDelimiter(text: Text): string | undefined {
  const [first = ''] = text.pieces();
  return DECLARATION.exec(first)?.[1];
}

function widthsOf(text: Text, delimiter: string): number[] {
  const widths: number[] = [];
  try {
    for (const record of csvRecords('', text, delimiter)) {
      if (!isBlank(record) && widths.push(record.cells.length) === SAMPLE_SIZE) break;
    }
  } catch (error) {
    // The wrong delimiter trips over quotes. With the right one, the full read reports the fault.
    if (!(error instanceof InputError)) throw error;
  }
  return widths;
}

/**
 * The delimiter that splits most records into the same number of cells; `usual` settles a tie. One that was
 * chosen wins wherever it splits them at all, since the study's other tables may have another.
 */
export function detectDelimiter(text: Text, usual: string, chosen: Reading['delimiter']): string {
  if (chosen && mostCommon(widthsOf(text, DELIMITERS[chosen])) > 1) return DELIMITERS[chosen];
  let best = { delimiter: chosen ? DELIMITERS[chosen] : usual, agreeing: 0, width: 0 };
  for (const delimiter of new Set([usual, ...DETECTED])) {
    const widths = widthsOf(text, delimiter);
    const width = mostCommon(widths);
    if (width < 2) continue;
    const agreeing = widths.filter((own) => own === width).length;
    const isBetter = agreeing > best.agreeing || (agreeing === best.agreeing && width > best.width);
    // Decimal commas split the rows of a single column too, but not its header.
    if (isBetter && !(chosen && agreeing < widths.length)) best = { delimiter, agreeing, width };
  }
  return best.delimiter;
}
