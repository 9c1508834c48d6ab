import { readTableTop } from '../../data/read-table';
import type { Layout, LayoutQuery } from '../../protocol/layout';
import type { Loader } from './loader';

export async function layoutOf(
  { file, rows = [], reading = {} }: LayoutQuery,
  loader: Loader,
): Promise<Layout> {
  const top = rows.length === 0 ? await readTableTop(file, reading) : undefined;
  const { columns, header, lines, rowCount } = top ?? (await loader.table(file, reading));
  const names = columns.map(({ name }) => name);
  // A line of what a file unpacks to is no place in the file.
  if (!lines || /\.gz(ip)?$/i.test(file)) return { columns: names, rows: [] };
  return {
    columns: names,
    header,
    rows: rows
      .filter((row) => row < rowCount)
      .map((row) => ({ row, line: lines[row], nextLine: lines[row + 1] })),
  };
}
