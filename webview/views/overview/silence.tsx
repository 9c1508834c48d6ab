import { type ReactElement, useState } from 'react';
import { KIND_TITLES, type SilencedFinding } from '../../../src/protocol/results/audit';
import type { StudyInfo } from '../../../src/protocol/messages/views';
import { send, setOption } from '../../host';

export function SilenceForm({
  id,
  info,
  onClose,
}: {
  id: string;
  info: StudyInfo;
  onClose: () => void;
}): ReactElement {
  const [draft, setDraft] = useState('');
  const reason = draft.trim();
  const silence = (): void => {
    setOption('silence', { ...info.study.options.silence, [id]: reason });
    onClose();
  };
  return (
    <div className="actions silence-form" onKeyDown={({ key }) => key === 'Escape' && onClose()}>
      <input
        autoFocus
        aria-label="Reason"
        placeholder="Why is this no problem?"
        value={draft}
        onChange={({ target }) => setDraft(target.value)}
        onKeyDown={({ key }) => key === 'Enter' && reason && silence()}
      />
      <button disabled={!reason} onClick={silence}>
        Silence
      </button>
      <button className="secondary" onClick={onClose}>
        Cancel
      </button>
    </div>
  );
}

export function Silenced({
  findings,
  info,
}: {
  findings: SilencedFinding[];
  info: StudyInfo;
}): ReactElement | null {
  if (findings.length === 0) return null;
  const reasons = info.study.options.silence ?? {};
  const undo = (key: string): void => {
    const others = Object.entries(reasons).filter(([other]) => other !== key);
    setOption('silence', others.length > 0 ? Object.fromEntries(others) : undefined);
  };
  return (
    <section className="silenced" aria-label="Silenced findings">
      <h2>Silenced</h2>
      {findings.map(({ id, kind, message, reason }) => (
        <div key={id} data-silenced={id}>
          <p className="muted">
            <strong>{KIND_TITLES[kind]}.</strong> {message}
          </p>
          <p>
            Reason: <q>{reason}</q>{' '}
            <button
              className="link live"
              onClick={() => undo(kind in reasons && !(id in reasons) ? kind : id)}
            >
              {kind in reasons && !(id in reasons) ? 'Undo for this kind' : 'Undo'}
            </button>
          </p>
        </div>
      ))}
      {info.hasChanges && (
        <p className="hint">
          <button className="link" onClick={() => send({ type: 'saveStudy' })}>
            Save the study
          </button>{' '}
          for the command line to know these too.
        </p>
      )}
    </section>
  );
}
