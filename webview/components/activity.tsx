import { type ReactElement, type ReactNode, useEffect, useState } from 'react';
import type { ActivityName, ActivityState } from '../../src/protocol/messages/views';
import { send } from '../host';
import { Icon, Notice } from './controls';
import { Change, Reopened } from './history';

interface Props<Value> {
  name: ActivityName;
  state: ActivityState<Value>;
  /** What is being done, such as "Explaining rows". */
  doing: string;
  /** Offered beside "Run again" after a failure. */
  remedy?: ReactNode;
  children: (value: Value) => ReactNode;
}

/** Shows a job's result, with its running, cancelled and failed states. An idle job is started. */
export function Activity<Value>({ name, state, doing, remedy, children }: Props<Value>): ReactElement {
  const { value, progress, message, isOutdated, savedAt } = state;
  // The editor always grants a cancel, but its word queues behind the results that are on their way.
  const [isCancelling, setIsCancelling] = useState(false);
  useEffect(() => setIsCancelling(false), [state.status]);
  const status = isCancelling && state.status === 'running' ? 'cancelled' : state.status;
  const run = (): void => {
    setIsCancelling(false);
    send({ type: 'run', activity: name });
  };
  const cancel = (): void => {
    setIsCancelling(true);
    send({ type: 'cancel', activity: name });
  };
  useEffect(() => {
    if (status === 'idle') run();
  }, [state]);

  const isCounted = progress !== undefined && progress.total > 1;
  return (
    <div className="activity" aria-busy={status === 'running'} data-status={status}>
      {status === 'running' && (
        <div className={`running ${value === undefined ? '' : 'over-result'}`} role="status">
          <Icon name="loading codicon-modifier-spin" />
          <span>
            {doing}
            {isCounted &&
              `: ${progress.done.toLocaleString('en-US')} of ${progress.total.toLocaleString('en-US')}`}
          </span>
          {isCounted && <progress value={progress.done} max={progress.total} />}
          <button className="secondary" onClick={cancel}>
            Cancel
          </button>
        </div>
      )}
      {(status === 'failed' || status === 'cancelled') && (
        <Notice kind={status === 'failed' ? 'error' : 'info'}>
          <p>
            {message ??
              (value === undefined || isOutdated
                ? 'Cancelled.'
                : 'Cancelled. This is what had been worked out by then.')}
          </p>
          <div className="buttons">
            <button onClick={run}>Run again</button>
            {status === 'failed' && remedy}
          </div>
        </Notice>
      )}
      <Change state={state} />
      {savedAt !== undefined && <Reopened savedAt={savedAt} run={run} />}
      {value !== undefined && <div className={isOutdated ? 'outdated' : undefined}>{children(value)}</div>}
    </div>
  );
}
