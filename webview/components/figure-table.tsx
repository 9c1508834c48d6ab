import { type ReactElement, useState } from 'react';
import { csvLine } from '../../src/protocol/csv-text';
import { PAGE_SIZE } from '../../src/protocol/messages/requests';
import type { Figure } from '../charts/parts';
import { send } from '../host';
import { IconButton, Input } from './controls';
import { PlainTable } from './plain-table';

type Table = Figure['table'];

/** A longer table is shown in pages, and exported this many rows at a time. */
const MOST_ROWS = 1000;

/** A chart's numbers. */
export function FigureTable({ table }: { table: Table }): ReactElement {
  const { header, open } = table;
  const size = table.rows.length > MOST_ROWS ? PAGE_SIZE : MOST_ROWS;
  const pageCount = Math.max(1, Math.ceil(table.rows.length / size));
  const [wanted, setPage] = useState(0);
  const page = Math.max(0, Math.min(wanted, pageCount - 1));
  const rows = table.rows.slice(page * size, (page + 1) * size);

  const alignment = header.map((_, column) =>
    rows.some((row) => typeof row[column] === 'number') ? 'r' : 'l',
  );
  const cells = rows.map((row, index) =>
    row.map((cell, column) => {
      const text = typeof cell === 'number' ? table.format(cell, column) : cell;
      return open && column === 0 ? (
        <button className="link" onClick={() => open(page * size + index)}>
          {text}
        </button>
      ) : (
        text
      );
    }),
  );
  return (
    <>
      {pageCount > 1 && <Pager page={page} count={pageCount} turn={setPage} />}
      <PlainTable header={header} rows={cells} alignment={alignment.join('')} />
    </>
  );
}

function Pager({
  page,
  count,
  turn,
}: {
  page: number;
  count: number;
  turn: (page: number) => void;
}): ReactElement {
  const goTo = (text: string): unknown => Number.isInteger(Number(text)) && turn(Number(text) - 1);
  return (
    <nav className="row-picker" aria-label="Pages">
      <span>Page</span>
      <Input label="Page number" value={String(page + 1)} onCommit={goTo} />
      <span>of {count.toLocaleString('en-US')}</span>
      <IconButton
        icon="chevron-left"
        label="Previous page"
        disabled={page === 0}
        onClick={() => turn(page - 1)}
      />
      <IconButton
        icon="chevron-right"
        label="Next page"
        disabled={page === count - 1}
        onClick={() => turn(page + 1)}
      />
    </nav>
  );
}

export async function saveTable(name: string, { header, rows, save }: Table): Promise<void> {
  if (rows.length <= MOST_ROWS)
    return send({
      type: 'saveChart',
      name,
      content: { format: 'csv', header, rows: rows.slice(0, MOST_ROWS) },
    });
  if (save) return save();
  const parts = [csvLine(header)];
  for (let start = 0; start < rows.length; start += MOST_ROWS) {
    parts.push(...rows.slice(start, start + MOST_ROWS).map((cells) => csvLine(cells)));
    await new Promise((resolve) => setTimeout(resolve));
  }
  return send({ type: 'saveChart', name, content: { format: 'csv', text: parts.join('') } });
}
