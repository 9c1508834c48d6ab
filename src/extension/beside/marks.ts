import type { Finding } from '../../protocol/results/audit';
import type { Layout, Span } from '../../protocol/layout';
import { countOf } from '../../protocol/words';

export const MOST_MARKED_ROWS = 10;
const MOST_MARKED_COLUMNS = 10;
const MOST_NAMED_ROWS = 5;
/** The editor cuts a range at the end of its line. */
const LINE_END = 1 << 20;

export interface Mark {
  span: Span;
  message: string;
}

const wholeLine = (line: number): Span => ({
  start: { line, character: 0 },
  end: { line, character: LINE_END },
});

/** Where a finding is shown in its file. Without places in the file, that is once, at the top. */
export function marksOf(
  { anchor, severity, columns, rows, message }: Finding,
  layout: Layout | undefined,
): Mark[] {
  if (anchor === 'rows' && rows.length > 0) {
    const marked = rows
      .slice(0, MOST_MARKED_ROWS)
      .flatMap((row) => layout?.rows.find((place) => place.row === row) ?? []);
    const cap = rows.length > marked.length ? ` Only ${marked.length} rows are marked.` : '';
    if (marked.length > 0)
      return marked.map(({ row, line }) => ({
        span: wholeLine(line),
        message: `Row ${row}: ${message}${cap}`,
      }));
    const more =
      rows.length > MOST_NAMED_ROWS ? ` and ${countOf(rows.length - MOST_NAMED_ROWS, 'other')}` : '';
    const named = `${rows.length > 1 ? 'rows' : 'row'} ${rows.slice(0, MOST_NAMED_ROWS).join(', ')}${more}`;
    return [{ span: wholeLine(0), message: `${message} See ${named}.` }];
  }
  const header = layout?.header;
  const spans = columns.flatMap((name) => header?.cells.find(({ column }) => column === name)?.span ?? []);
  // A mere remark is not worth an entry for each of its columns.
  const marked = spans.slice(0, severity === 'info' ? 1 : MOST_MARKED_COLUMNS);
  return (marked.length > 0 ? marked : [wholeLine(header?.line ?? 0)]).map((span) => ({ span, message }));
}
