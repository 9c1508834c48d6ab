/** Rows as a model takes them, one after another. A text cell holds its code in a vocabulary. */
export interface Rows {
  count: number;
  width: number;
  cells: Float64Array;
}

export function emptyRows(count: number, width: number): Rows {
  return { count, width, cells: new Float64Array(count * width) };
}

/** A view that shares its cells with `rows`. */
export function sliceRows(rows: Rows, start: number, end: number): Rows {
  const count = Math.min(end, rows.count) - start;
  const { width } = rows;
  return { count, width, cells: rows.cells.subarray(start * width, (start + count) * width) };
}

export function pickRows(rows: Rows, picks: ArrayLike<number>): Rows {
  const { width, cells } = rows;
  const picked = emptyRows(picks.length, width);
  for (let row = 0; row < picks.length; row++) {
    const from = picks[row] * width;
    for (let column = 0; column < width; column++) picked.cells[row * width + column] = cells[from + column];
  }
  return picked;
}

/** `count` copies of the first row. */
export function repeatRow(row: Rows, count: number): Rows {
  return pickRows(row, new Int32Array(count));
}

/** `count` neighbouring columns, from `first` on. */
export function sliceColumns(rows: Rows, first: number, count: number): Rows {
  if (count === rows.width) return rows;
  const sliced = emptyRows(rows.count, count);
  for (let row = 0; row < rows.count; row++) {
    for (let column = 0; column < count; column++) {
      sliced.cells[row * count + column] = rows.cells[row * rows.width + first + column];
    }
  }
  return sliced;
}

/** Stands for an empty cell where the empty text may be a category. No table holds it. */
export const MISSING_TEXT = '\0';

/** Numbers the texts a model is given, so that rows from different tables can be mixed as numbers. */
export class Vocabulary {
  private readonly texts: string[] = [];
  private readonly codes = new Map<string, number>();

  codeOf(text: string): number {
    let code = this.codes.get(text);
    if (code === undefined) {
      code = this.texts.push(text) - 1;
      this.codes.set(text, code);
    }
    return code;
  }

  textsOf(codes: Float64Array): string[] {
    const texts = new Array<string>(codes.length);
    for (let cell = 0; cell < codes.length; cell++) texts[cell] = this.texts[codes[cell]];
    return texts;
  }
}
