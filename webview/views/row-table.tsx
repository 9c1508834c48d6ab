import type { ReactElement, ReactNode } from 'react';
import { type Page, PAGE_SIZE, type PageQuery } from '../../src/protocol/messages/requests';
import type { StudyState } from '../../src/protocol/messages/views';
import { Activity } from '../components/activity';
import { Icon, IconButton } from '../components/controls';
import { send } from '../host';

interface Props {
  state: StudyState;
  remedy: ReactNode;
  openRow: (row: number) => void;
}

/** Every row with its prediction and error. */
export function RowTable({ state, remedy, openRow }: Props): ReactElement {
  return (
    <Activity name="page" state={state.page} doing="Predicting rows" remedy={remedy}>
      {(page) => <PageOfRows page={page} current={state.info.row} openRow={openRow} />}
    </Activity>
  );
}

function PageOfRows({
  page,
  current,
  openRow,
}: {
  page: Page;
  current: number;
  openRow: Props['openRow'];
}): ReactElement {
  const { query, total, header, rows, note } = page;
  const turn = (changes: Partial<PageQuery>): void =>
    send({ type: 'turnPage', query: { ...query, ...changes } });
  // The largest errors and predictions are the ones people look for.
  const sort = (sortBy: number): void =>
    turn({
      sortBy,
      offset: 0,
      descending: sortBy === query.sortBy ? !query.descending : sortBy > 0 && header[sortBy].isNumeric,
    });
  const end = query.offset + rows.length;
  const count = (value: number): string => value.toLocaleString('en-US');

  return (
    <>
      <nav className="pager" aria-label="Pages">
        <span className="hint">
          {note ?? 'Sort by error to find the worst rows. Click a row to explain it.'}
        </span>
        <span className="nowrap">
          {count(query.offset + 1)}–{count(end)} of {count(total)}
        </span>
        <IconButton
          icon="chevron-left"
          label="Previous page"
          disabled={query.offset === 0}
          onClick={() => turn({ offset: query.offset - PAGE_SIZE })}
        />
        <IconButton
          icon="chevron-right"
          label="Next page"
          disabled={end >= total}
          onClick={() => turn({ offset: end })}
        />
      </nav>
      <div className="scroller tall">
        <table className="clickable">
          <thead>
            <tr>
              {header.map(({ title, hint, isNumeric }, column) => {
                const direction = query.descending ? 'descending' : 'ascending';
                const isSorted = column === query.sortBy;
                return (
                  <th
                    key={column}
                    className={isNumeric ? 'number' : undefined}
                    aria-sort={isSorted ? direction : undefined}
                  >
                    <button title={hint} onClick={() => sort(column)}>
                      {title}
                      {isSorted && <Icon name={query.descending ? 'arrow-down' : 'arrow-up'} />}
                    </button>
                  </th>
                );
              })}
            </tr>
          </thead>
          <tbody>
            {rows.map(({ row, cells, isWrong }) => (
              <tr key={row} aria-current={row === current} onClick={() => openRow(row)}>
                <td className="number">
                  {isWrong && (
                    <span
                      className="codicon codicon-close wrong"
                      role="img"
                      aria-label="Misclassified"
                      title="Misclassified"
                    />
                  )}
                  <button className="link">{cells[0]}</button>
                </td>
                {cells.slice(1).map((cell, column) => (
                  <td key={column} className={header[column + 1].isNumeric ? 'number' : undefined}>
                    {cell}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}
