import { checkLimit } from '../../protocol/limits';
import { isGap, isMissingText, type NumberParser, parseBoolean } from './cells';
import { notationOf } from './notation';
import type { Column } from '../table';

/** A column of numbers with more distinct cells than this drops its spelling. */
export const MOST_SPELLINGS = 5000;

/** The value of every level, or undefined when one of them is text to this parser. */
function parseLevels(levels: readonly string[], parse: NumberParser): number[] | undefined {
  const values: number[] = [];
  for (const level of levels) {
    const value = parse(level) ?? (isGap(level) ? NaN : undefined);
    if (value === undefined) return undefined;
    values.push(value);
  }
  return values;
}

/**
 * Collects one column and infers its kind. Cells are coded by spelling, so each distinct one is parsed once.
 * After many distinct numbers it keeps values only; text after that point needs a second pass over the file.
 */
export class ColumnBuilder {
  private readonly codeOf = new Map<string, number>();
  private codes: Int32Array;
  private values: Float64Array | undefined;
  private length = 0;
  private metLateText = false;

  constructor(
    private readonly capacity: number,
    private readonly notation = notationOf({}),
  ) {
    this.codes = new Int32Array(capacity);
  }

  addText(cell: string): void {
    const { missing, parse } = this.notation;
    const text = missing && (missing.has(cell.trim()) || missing.has(parse(cell) ?? cell)) ? '' : cell;
    if (!this.values) {
      this.addSpelling(text);
      return;
    }
    if (this.metLateText) return;
    const value = parse(text);
    if (value === undefined && !isGap(text)) this.metLateText = true;
    this.values[this.length++] = value ?? NaN;
  }

  addNumber(value: number): void {
    if (this.notation.missing?.has(value)) this.addText('');
    else if (this.values) this.values[this.length++] = value;
    else this.addSpelling(this.notation.spell(value));
  }

  get needsSecondPass(): boolean {
    return this.metLateText;
  }

  /** Empties the builder for the same cells to be added again. */
  restart(): void {
    this.length = 0;
    if (!this.metLateText) return;
    this.codes = new Int32Array(this.capacity);
    this.values = undefined;
    // The levels met so far stay, so the count never again equals the limit.
    this.metLateText = false;
  }

  finish(name: string): Column {
    const isFull = this.length === this.capacity;
    if (this.values) {
      return { name, kind: 'number', values: isFull ? this.values : this.values.slice(0, this.length) };
    }
    // A copy, because a substring keeps the whole text it was cut from alive.
    const levels = structuredClone([...this.codeOf.keys()]);
    const spelling = { codes: isFull ? this.codes : this.codes.slice(0, this.length), levels };
    const numbers = parseLevels(levels, this.notation.parse);
    if (numbers) return { name, kind: 'number', values: this.decode(numbers, this.length), spelling };
    const booleans = parseLevels(levels, parseBoolean);
    if (booleans) return { name, kind: 'boolean', values: this.decode(booleans, this.length), spelling };
    const categories = levels.map((level, code) => (isMissingText(level) ? NaN : code));
    return { name, kind: 'category', values: this.decode(categories, this.length), spelling };
  }

  private addSpelling(text: string): void {
    const known = this.codeOf.get(text);
    if (known !== undefined || text.trim() === '') {
      this.codes[this.length++] = known ?? -1;
      return;
    }
    checkLimit('levels', this.codeOf.size + 1, 'A column of the table has');
    this.codes[this.length++] = this.codeOf.size;
    this.codeOf.set(text, this.codeOf.size);
    if (this.codeOf.size === MOST_SPELLINGS + 1) this.dropSpellingOfNumbers();
  }

  private dropSpellingOfNumbers(): void {
    const numbers = parseLevels([...this.codeOf.keys()], this.notation.parse);
    if (!numbers) return;
    this.values = this.decode(numbers, this.capacity);
    this.codes = new Int32Array(0);
  }

  private decode(valueOfLevel: readonly number[], size: number): Float64Array {
    const values = new Float64Array(size);
    for (let row = 0; row < this.length; row++) {
      const code = this.codes[row];
      values[row] = code < 0 ? NaN : valueOfLevel[code];
    }
    return values;
  }
}

/** Runs `fill`, which adds every cell to the builders, and once more if one of them needs that. */
export function fillColumns<Result>(builders: readonly ColumnBuilder[], fill: () => Result): Result {
  const result = fill();
  if (!builders.some((builder) => builder.needsSecondPass)) return result;
  for (const builder of builders) builder.restart();
  return fill();
}
