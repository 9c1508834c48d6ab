/** Works out a text file's delimiter and decimal mark. */
import { InputError } from '../protocol/errors';
import { quote } from '../protocol/words';
import { type NumberParser, parseDecimalComma, parseNumber } from './cells';
import { csvRecords } from './csv-records';
import { type GridRecord, SAMPLE_SIZE, isBlank, usualWidth } from './grid';
import type { Text } from './text';

const DELIMITERS = ['\t', ';', ',', '|'];
const DECLARATION = /^"?sep=([^\w\n"\\\]^])"?[,;\t]*\n/i;

/** The delimiter in Excel's `sep=;` line. */
export function declaredDelimiter(text: Text): string | undefined {
  const [first = ''] = text.pieces();
  return DECLARATION.exec(first)?.[1];
}

function sampleOf(text: Text, delimiter: string): GridRecord[] {
  const sample: GridRecord[] = [];
  try {
    for (const record of csvRecords('', text, delimiter)) {
      if (!isBlank(record) && sample.push(record) === SAMPLE_SIZE) break;
    }
  } catch (error) {
    // The wrong delimiter trips over quotes. With the right one, the full read reports the fault.
    if (!(error instanceof InputError)) throw error;
  }
  return sample;
}

/** The delimiter that splits most records into the same number of cells; `usual` settles a tie. */
export function detectDelimiter(text: Text, usual: string): string {
  let best = { delimiter: usual, agreeing: 0, width: 0 };
  for (const delimiter of new Set([usual, ...DELIMITERS])) {
    const sample = sampleOf(text, delimiter);
    const width = usualWidth(sample);
    if (width < 2) continue;
    const agreeing = sample.filter(({ cells }) => cells.length === width).length;
    const isBetter = agreeing > best.agreeing || (agreeing === best.agreeing && width > best.width);
    if (isBetter) best = { delimiter, agreeing, width };
  }
  return best.delimiter;
}

function hasCell(text: Text, delimiter: string, pattern: string): boolean {
  const cell = new RegExp(`(?:^|[${delimiter}])[ "]*[-+−]?(?:${pattern})[ "]*(?:$|[${delimiter}])`, 'm');
  for (const piece of text.pieces()) if (cell.test(piece)) return true;
  return false;
}

/** Decimal commas need a delimiter other than the comma, and no number that must have a decimal point. */
export function detectDecimalMark(
  name: string,
  text: Text,
  delimiter: string,
): { parse: NumberParser; warnings: string[] } {
  const has = (pattern: string): boolean => hasCell(text, delimiter, pattern);
  // `1.234` and `1,234` prove nothing, because either mark also groups thousands.
  const grouped = (mark: string): string => `[1-9]\\d{0,2}[${mark}]\\d{3}`;
  const fraction = (mark: string): string => `(?!${grouped(mark)}\\b)\\d*[${mark}]\\d+(?:[eE][-+]?\\d+)?`;
  const doubt = (example: string, mark: string): string[] => [
    `In ${quote(name)}, numbers such as ${example} were read with a decimal ${mark}. ` +
      `If the ${mark} groups thousands, save the file without grouping.`,
  ];

  if (delimiter === ',' || has(fraction('.'))) return { parse: parseNumber, warnings: [] };
  if (has(`${fraction(',')}|\\d{1,3}(?:\\.\\d{3})+,\\d+`)) return { parse: parseDecimalComma, warnings: [] };
  if (delimiter !== ';') return { parse: parseNumber, warnings: [] };
  if (has(grouped('.'))) return { parse: parseNumber, warnings: doubt('1.234', 'point') };
  if (has(grouped(','))) return { parse: parseDecimalComma, warnings: doubt('1,234', 'comma') };
  return { parse: parseNumber, warnings: [] };
}
