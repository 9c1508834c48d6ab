import { InputError } from '../../protocol/errors';
import { quote } from '../../protocol/words';
import type { Column } from '../table';

const PANDAS_INDEX = /^(?:Unnamed: 0(?:\.\d+)*|__index_level_\d+__)$/;
const RESET_INDEX = /^(?:index|level_0)$/;

/** Trims a header's cells and names the empty ones as pandas does. `place` begins the error for a repeat. */
export function columnNames(place: string, cells: readonly string[], otherRemedy = ''): string[] {
  const names = cells.map((cell) => cell.trim());
  const taken = new Set<string>();
  names.forEach((name, position) => {
    if (taken.has(name)) {
      throw new InputError(
        `${place}: columns ${names.indexOf(name) + 1} and ${position + 1} are both named ${quote(name)}. ` +
          `Give each column its own name in the header.${otherRemedy}`,
      );
    }
    if (name) taken.add(name);
  });
  return names.map((name, position) => {
    if (name) return name;
    let unnamed = `Unnamed: ${position}`;
    for (let copy = 1; taken.has(unnamed); copy++) unnamed = `Unnamed: ${position}.${copy}`;
    return unnamed;
  });
}

function holdsRowNumbers({ kind, values }: Column): boolean {
  return kind === 'number' && values.every(Number.isInteger) && new Set(values).size === values.length;
}

/** The columns that hold pandas' index: those the file declares, and those known by their names. */
export function findIndexColumns(
  fileName: string,
  columns: readonly Column[],
  declared: readonly string[],
): { indexColumns: string[]; warnings: string[] } {
  const indexColumns: string[] = [];
  const warnings: string[] = [];
  columns.forEach((column, position) => {
    const isLeading = indexColumns.length === position;
    if (declared.includes(column.name) || PANDAS_INDEX.test(column.name)) {
      indexColumns.push(column.name);
    } else if (isLeading && RESET_INDEX.test(column.name) && holdsRowNumbers(column)) {
      indexColumns.push(column.name);
      warnings.push(
        `In ${quote(fileName)}, ${quote(column.name)} was taken for the row numbers that reset_index() ` +
          'leaves, so it is no feature by default.',
      );
    }
  });
  return { indexColumns, warnings };
}
