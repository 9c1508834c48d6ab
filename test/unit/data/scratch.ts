import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readTable } from '../../../src/data/read-table';
import { cellText, type Table } from '../../../src/data/table';

export type Cells = Record<string, (string | number | boolean | null)[]>;

export function fixture(name: string): string {
  return fileURLToPath(new URL(`../../fixtures/tables/${name}`, import.meta.url));
}

export function readContent(content: string | Uint8Array, name = 'data.csv'): Promise<Table> {
  const folder = mkdtempSync(join(tmpdir(), 'attrix-tables-'));
  writeFileSync(join(folder, name), content);
  return readTable(join(folder, name)).finally(() => rmSync(folder, { recursive: true }));
}

/** Each cell in its column's kind, with null for missing. */
export function cellsOf(table: Table): Cells {
  const entries = table.columns.map((column) => [
    column.name,
    Array.from(column.values, (value, row) => {
      if (Number.isNaN(value)) return null;
      if (column.kind === 'category') return cellText(column, row);
      return column.kind === 'boolean' ? value === 1 : value;
    }),
  ]);
  return Object.fromEntries(entries) as Cells;
}
