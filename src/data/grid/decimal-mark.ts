/** Works out from all cells of a text file which sign is its decimal mark. */
import { quote } from '../../protocol/words';
import type { DecimalMark } from '../columns/notation';
import type { Text } from '../text/text';

const SIGNS = { point: '.', comma: ',' };
const OTHER = { point: 'comma', comma: 'point' } as const;

/** `1.234` and `1,234` prove nothing, because either sign also groups thousands. */
const doubtful = (sign: string): string => String.raw`[1-9]\d{0,2}[${sign}]\d{3}`;
const fraction = (sign: string): string =>
  String.raw`(?!${doubtful(sign)}(?![\deE]))\d*[${sign}]\d+(?:[eE][-+]?\d+)?`;
const groupedFraction = (sign: string, groups: string): string =>
  String.raw`[1-9]\d{0,2}(?:[${groups} \u00a0\u2009\u202f'’]\d{2,3})+[${sign}]\d+`;
const millions = (groups: string): string => String.raw`[1-9]\d{0,2}(?:[${groups}]\d{3}){2,}`;
/** Between commas `"1,2"` could be a list, but `"0,05"` and `"3,1416"` could not. */
const NO_LIST = String.raw`(?=\d*,0\d|0,\d\d|\d*,\d{4})${fraction(',')}`;

export interface Verdict {
  /** Undefined where nothing decides it. */
  decimal?: DecimalMark;
  warnings: string[];
}

/** A mark that was chosen wins unless the file proves only the other, as a study's second table may. */
export function detectDecimalMark(
  name: string,
  text: Pick<Text, 'pieces'>,
  delimiter: string,
  chosen?: DecimalMark,
): Verdict {
  /** Whether a whole cell fits the pattern, which holds `sign`. */
  const has = (sign: string, pattern: string): boolean => {
    const needsQuotes = sign === delimiter;
    const [start, end] = needsQuotes ? [' *"', '" *'] : ['[ "]*', '[ "]*'];
    const edge = `[\\n${delimiter}]`;
    // Where spaces separate the cells, a run of them would be tried from each.
    const cell = new RegExp(
      `(?:^|${edge})${delimiter === ' ' ? '"?' : start}[-+−]?(?:${pattern})${end}${edge}`,
    );
    for (const piece of text.pieces())
      if (piece.includes(needsQuotes ? '"' : sign) && cell.test(piece)) return true;
    return false;
  };
  const hasBothSigns = (mark: DecimalMark): boolean =>
    has(SIGNS[OTHER[mark]], `${doubtful(SIGNS[OTHER[mark]])}[\\d${SIGNS[OTHER[mark]]}]*[${SIGNS[mark]}]\\d+`);
  const proves = {
    point: (): boolean =>
      has('.', `${fraction('.')}|${groupedFraction('.', '')}`) ||
      hasBothSigns('point') ||
      has(',', millions(',')),
    comma: (): boolean =>
      has(',', groupedFraction(',', '.')) ||
      (delimiter === ',' ? has(',', NO_LIST) && !has('.', doubtful('.')) : has(',', fraction(','))),
  };

  if (chosen) {
    const isDisproved =
      proves[OTHER[chosen]]() && !proves[chosen]() && !has(SIGNS[chosen], fraction(SIGNS[chosen]));
    return { decimal: isDisproved ? OTHER[chosen] : chosen, warnings: [] };
  }
  const doubt = (example: string, meaning: string): string[] => [
    `In ${quote(name)}, numbers such as ${example} were read ${meaning}. ` +
      'Set the decimal mark (--decimal) to confirm or change that.',
  ];
  const decimal = (['point', 'comma'] as const).find((mark) => proves[mark]());
  if (decimal) {
    const sign = SIGNS[OTHER[decimal]];
    const isAssumed = has(sign, doubtful(sign)) && !hasBothSigns(decimal);
    return {
      decimal,
      warnings: isAssumed ? doubt(`1${sign}234`, `as thousands, since others have a decimal ${decimal}`) : [],
    };
  }
  if (has('.', doubtful('.'))) return { warnings: doubt('1.234', 'with a decimal point') };
  if (delimiter === ';' && has(',', doubtful(',')))
    return { decimal: 'comma', warnings: doubt('1,234', 'with a decimal comma') };
  return { warnings: [] };
}
