/** Warns of columns that were probably meant as another kind. */
import { quote } from '../../protocol/words';
import { isGap } from './cells';
import { isNumberInSomeNotation } from './notation';
import type { Column } from '../table';

/** `1,200`, `1 200,50`, `$5`, `12%`, `(30)`, and plain numbers, which such columns also hold. */
const FORMATTED_NUMBER = /^[-+−($€£¥\s]*\d+(?:[.,'’\s]\d{3})*(?:[.,]\d+)?[\s%$€£¥)]*$/;
const PLAIN_NUMBER = /^\s*[-+−]?\d+(?:\.\d+)?\s*$/;

function formattedNumber(levels: readonly string[]): string | undefined {
  if (!levels.every((level) => FORMATTED_NUMBER.test(level) || isGap(level))) return undefined;
  const numbers = levels.filter((level) => !isGap(level));
  return (
    numbers.find((level) => !isNumberInSomeNotation(level)) ??
    numbers.find((level) => !PLAIN_NUMBER.test(level)) ??
    numbers.find((level) => level.includes('.'))
  );
}

/** The odd one out among numbers, such as a unit under the header or a spreadsheet's #DIV/0!. */
function strayText(levels: readonly string[]): string | undefined {
  const filled = levels.filter((level) => !isGap(level));
  const texts = filled.filter((level) => !isNumberInSomeNotation(level));
  return texts.length <= filled.length / 4 ? texts[0] : undefined;
}

function paddedTwin(levels: readonly string[]): string | undefined {
  const padded = levels.filter((level) => level !== level.trim());
  if (padded.length === 0) return undefined;
  const known = new Set(levels);
  return padded.find((level) => known.has(level.trim()));
}

/** Keys of 64 bits lose their last digits in a double. */
function mergedKey(levels: readonly string[]): string | undefined {
  const keys = levels.filter((level) => /^-?[1-9]\d{15,}$/.test(level));
  const seen = new Set<number>();
  return keys.find((key) => seen.has(Number(key)) || !seen.add(Number(key)));
}

export function categoryWarnings(fileName: string, { name, kind, spelling }: Column): string[] {
  if (!spelling) return [];
  const column = `In ${quote(fileName)}, ${quote(name)}`;
  if (kind !== 'category') {
    const merged = mergedKey(spelling.levels);
    if (!merged) return [];
    return [
      `${column} has whole numbers such as ${merged}, which are too long to be told apart as numbers. ` +
        'If they are keys, put a letter before them.',
    ];
  }
  const formatted = formattedNumber(spelling.levels);
  if (formatted) {
    return [
      `${column} was read as text because of cells such as ${quote(formatted)}. ` +
        (isNumberInSomeNotation(formatted)
          ? 'If it holds numbers, set the decimal mark (--decimal), or save them all with the same one.'
          : 'If it holds numbers, save them without units or brackets.'),
    ];
  }
  const stray = strayText(spelling.levels);
  if (stray) {
    return [
      `${column} is mostly numbers, but was read as text because of ${quote(stray)}. ` +
        'If it should hold numbers, correct such cells, or list them as missing values (--missing).',
    ];
  }
  const twin = paddedTwin(spelling.levels);
  if (!twin) return [];
  return [
    `${column} has both ${quote(twin.trim())} and ${quote(twin)}, which count as two categories. ` +
      'Remove the spaces if they are one.',
  ];
}
