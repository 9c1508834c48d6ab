/** Warns of category columns that were probably meant as something else. */
import { quote } from '../protocol/words';
import { isMissingText, parseNumber } from './cells';
import type { Column } from './table';

/** `1,200`, `1 200,50`, `$5`, `12%`, `(30)`, and plain numbers, which such columns also hold. */
const FORMATTED_NUMBER = /^\s*[-+−($€£¥\s]*\d+(?:[.,'’\s]\d{3})*(?:[.,]\d+)?[\s%$€£¥)]*$/;
const PLAIN_NUMBER = /^\s*[-+−]?\d+(?:\.\d+)?\s*$/;

function formattedNumber(levels: readonly string[]): string | undefined {
  if (!levels.every((level) => FORMATTED_NUMBER.test(level) || isMissingText(level))) return undefined;
  const numbers = levels.filter((level) => !isMissingText(level));
  return numbers.find((level) => !PLAIN_NUMBER.test(level)) ?? numbers.find((level) => level.includes('.'));
}

/** The odd one out among numbers, such as a unit under the header or a spreadsheet's #DIV/0!. */
function strayText(levels: readonly string[]): string | undefined {
  const filled = levels.filter((level) => !isMissingText(level) && level.trim() !== '?');
  const texts = filled.filter((level) => parseNumber(level) === undefined);
  return texts.length <= filled.length / 4 ? texts[0] : undefined;
}

function paddedTwin(levels: readonly string[]): string | undefined {
  const padded = levels.filter((level) => level !== level.trim());
  if (padded.length === 0) return undefined;
  const known = new Set(levels);
  return padded.find((level) => known.has(level.trim()));
}

export function categoryWarnings(fileName: string, { name, kind, spelling }: Column): string[] {
  if (kind !== 'category' || !spelling) return [];
  const column = `In ${quote(fileName)}, ${quote(name)}`;
  const formatted = formattedNumber(spelling.levels);
  if (formatted) {
    return [
      `${column} was read as text because of cells such as ${quote(formatted)}. ` +
        'If it holds numbers, save them without grouping or units, and with one kind of decimal mark.',
    ];
  }
  const stray = strayText(spelling.levels);
  if (stray) {
    return [
      `${column} is mostly numbers, but was read as text because of ${quote(stray)}. ` +
        'If it should hold numbers, correct or empty such cells.',
    ];
  }
  const twin = paddedTwin(spelling.levels);
  if (!twin) return [];
  return [
    `${column} has both ${quote(twin.trim())} and ${quote(twin)}, which count as two categories. ` +
      'Remove the spaces if they are one.',
  ];
}
