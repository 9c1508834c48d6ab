import type { ReactElement } from 'react';
import type { ActivityState } from '../../src/protocol/messages/views';
import { Notice } from './controls';

/** Says that a result is stale, and then what moved. */
export function Change({
  state: { change, status },
}: {
  state: ActivityState<unknown>;
}): ReactElement | null {
  if (!change) return null;
  const { files, moves } = change;
  const cause = `${files.join(' and ')} ${files.length === 1 ? 'has' : 'have'} changed`;
  if (status !== 'done') return <Notice kind="warning">Stale: {cause}. Working it out again.</Notice>;
  return (
    <Notice kind="info">
      <p className="moves">
        {cause}, so this was worked out again. {moves?.length === 0 && 'Nothing moved beyond its error.'}
      </p>
      {moves && moves.length > 0 && (
        <ul className="moves">
          {moves.map((move, at) => (
            <li key={at}>{move}</li>
          ))}
        </ul>
      )}
    </Notice>
  );
}

export function Reopened({ savedAt, run }: { savedAt: number; run: () => void }): ReactElement {
  const time = new Date(savedAt).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' });
  return (
    <p className="hint reopened">
      Saved on {time}. The files have not changed since.{' '}
      <button className="link" onClick={run}>
        Run again
      </button>
    </p>
  );
}
