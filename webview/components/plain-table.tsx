import type { ReactElement, ReactNode } from 'react';

/** `alignment` has an `l` or `r` for each column. */
export function PlainTable({
  header,
  rows,
  alignment,
}: {
  header: string[];
  rows: ReactNode[][];
  alignment: string;
}): ReactElement {
  const classOf = (column: number): string | undefined => (alignment[column] === 'r' ? 'number' : undefined);
  return (
    <div className="scroller limited" tabIndex={0}>
      <table>
        <thead>
          <tr>
            {header.map((title, column) => (
              <th key={column} className={classOf(column)}>
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={index}>
              {row.map((cell, column) => (
                <td key={column} className={classOf(column)}>
                  {cell}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
