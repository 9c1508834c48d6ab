import type { ReactElement } from 'react';
import type { StudyState } from '../../src/protocol/messages/views';
import { send } from '../host';
import { IconButton, Input, Notice } from './controls';

/** Heads every view of the chosen row. */
export function RowPicker({ state: { info, inspect } }: { state: StudyState }): ReactElement {
  return (
    <>
      <nav className="row-picker" aria-label="Row">
        <RowStepper row={info.row} rowCount={inspect.value?.rowCount ?? 1} />
      </nav>
      {info.isDataEdited && (
        <Notice kind="info">This is the file as last saved. Save it to explain your edits.</Notice>
      )}
    </>
  );
}

export function RowStepper({ row, rowCount }: { row: number; rowCount: number }): ReactElement {
  const last = rowCount - 1;
  const go = (wanted: number): void => {
    if (Number.isInteger(wanted)) send({ type: 'selectRow', row: Math.max(0, Math.min(last, wanted)) });
  };
  return (
    <>
      <span>Row</span>
      <Input label="Row number" value={String(row)} onCommit={(text) => go(Number(text))} />
      <IconButton icon="chevron-up" label="Previous row" disabled={row <= 0} onClick={() => go(row - 1)} />
      <IconButton icon="chevron-down" label="Next row" disabled={row >= last} onClick={() => go(row + 1)} />
    </>
  );
}
