import { type ReactElement, type ReactNode, useState } from 'react';

export function Icon({ name }: { name: string }): ReactElement {
  return <span className={`codicon codicon-${name}`} aria-hidden="true" />;
}

interface IconButtonProps {
  icon: string;
  label: string;
  onClick: () => void;
  pressed?: boolean;
  disabled?: boolean;
}

export function IconButton({ icon, label, onClick, pressed, disabled }: IconButtonProps): ReactElement {
  return (
    <button
      className="icon"
      title={label}
      aria-label={label}
      aria-pressed={pressed}
      disabled={disabled}
      onClick={onClick}
    >
      <Icon name={icon} />
    </button>
  );
}

interface SelectProps {
  value: string | undefined;
  choices: readonly string[];
  onChange: (value: string | undefined) => void;
  /** The entry for no choice. Without it, there is none. */
  unset?: string;
  label?: string;
  titleOf?: (choice: string) => string;
  disabled?: boolean;
}

export function Select({
  value,
  choices,
  onChange,
  unset,
  label,
  titleOf = String,
  disabled,
}: SelectProps): ReactElement {
  // Entries go by index, since any text, the empty one too, may be a column's name.
  const index = value === undefined ? -1 : choices.indexOf(value);
  return (
    <select
      aria-label={label}
      value={index}
      disabled={disabled}
      onChange={({ target }) => onChange(choices[Number(target.value)])}
    >
      {(unset !== undefined || index < 0) && <option value={-1}>{unset ?? value}</option>}
      {choices.map((choice, at) => (
        <option key={at} value={at}>
          {titleOf(choice)}
        </option>
      ))}
    </select>
  );
}

interface InputProps {
  value: string;
  onCommit: (value: string) => void;
  label: string;
  placeholder?: string;
  className?: string;
}

/** Takes effect on Enter or on leaving it, not on every key. */
export function Input({ value, onCommit, label, ...rest }: InputProps): ReactElement {
  // Only what was typed is a draft. A copy of the value would lag behind it, and be sent back on leaving the box.
  const [draft, setDraft] = useState<string>();
  const commit = (): void => {
    if (draft !== undefined && draft.trim() !== value) onCommit(draft.trim());
    setDraft(undefined);
  };
  return (
    <input
      {...rest}
      aria-label={label}
      value={draft ?? value}
      onChange={({ target }) => setDraft(target.value)}
      onBlur={commit}
      onKeyDown={({ key }) => key === 'Enter' && commit()}
    />
  );
}

export function Notice({
  kind,
  children,
}: {
  kind: 'error' | 'warning' | 'info';
  children: ReactNode;
}): ReactElement {
  return (
    <div className={`notice ${kind}`} role={kind === 'error' ? 'alert' : 'note'}>
      <Icon name={kind} />
      <div>{children}</div>
    </div>
  );
}
