import { isMissingText } from '../../data/columns/cells';
import type { Column } from '../../data/table';
import { typeFor } from '../mapping';
import type { ModelInput } from '../model';
import { MISSING_TEXT, type Rows, type Vocabulary } from '../rows';

/** More than this are free text, and listing them in each batch would be slow. */
const MOST_LEVELS = 1000;

/** A column of the data frame that the model gets. */
export interface FrameColumn {
  name: string;
  type: 'number' | 'integer' | 'boolean' | 'text';
  /** For text: what a cell stands for. Empty text is missing. */
  textOf?: (cell: number) => string;
  /** For text: the categories that every batch lists, whichever of them it holds. */
  levels?: string[];
}

/** How a model takes its rows: as a data frame, one with categories for text, an array, or a tensor. */
export type Form = 'frame' | 'categories' | 'array' | 'tensor';

/** The type is the one that pandas would read from the table, since pipelines may depend on it. */
export function frameColumn(
  name: string,
  input: ModelInput,
  column: Column,
  vocabulary: Vocabulary,
): FrameColumn {
  const spellings = column.spelling?.levels ?? [];
  if (typeFor(input, column) === 'text') {
    const textOf = (cell: number): string => vocabulary.textsOf(Float64Array.of(cell))[0];
    const levels = input.categories?.[0]?.known ?? spellings.filter((text) => !isMissingText(text));
    return { name, type: 'text', textOf, levels: levels.length > MOST_LEVELS ? [] : levels };
  }
  if (column.kind === 'boolean') return { name, type: 'boolean' };
  const isWhole = column.values.every(Number.isInteger) && !spellings.some((text) => text.includes('.'));
  return { name, type: isWhole ? 'integer' : 'number' };
}

/** Rows as the bridge takes them. A text cell becomes an index into its column's texts. */
export function packRows(
  { count, width, cells }: Rows,
  columns: FrameColumn[],
): { columns: object[]; cells: Float64Array } {
  const packed = columns.some(({ textOf }) => textOf) ? cells.slice() : cells;
  const described = columns.map(({ name, type, textOf, levels = [] }, column) => {
    if (!textOf) return { name, type };
    const texts = new Map(levels.map((text, index) => [text, index]));
    const indices = new Map<number, number>();
    for (let at = column; at < count * width; at += width) {
      if (!indices.has(cells[at])) {
        const text = Number.isNaN(cells[at]) ? MISSING_TEXT : textOf(cells[at]);
        const isMissing = text === '' || text === MISSING_TEXT;
        if (!isMissing && !texts.has(text)) texts.set(text, texts.size);
        indices.set(cells[at], texts.get(text) ?? NaN);
      }
      packed[at] = indices.get(cells[at]) ?? NaN;
    }
    return { name, type, texts: [...texts.keys()] };
  });
  return { columns: described, cells: packed };
}
