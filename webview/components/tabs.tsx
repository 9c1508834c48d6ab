import type { KeyboardEvent, ReactElement } from 'react';

interface Props<Name> {
  names: readonly Name[];
  current: Name;
  onChange: (name: Name) => void;
}

export function Tabs<Name extends string>({ names, current, onChange }: Props<Name>): ReactElement {
  const onKeyDown = ({ key, currentTarget }: KeyboardEvent<HTMLElement>): void => {
    const at = names.indexOf(current);
    const moves: Record<string, number | undefined> = {
      ArrowRight: at + 1,
      ArrowLeft: at - 1,
      Home: 0,
      End: -1,
    };
    if (moves[key] === undefined) return;
    const next = (moves[key] + names.length) % names.length;
    onChange(names[next]);
    (currentTarget.children[next] as HTMLElement).focus();
  };
  return (
    <div className="tabs" role="tablist" onKeyDown={onKeyDown}>
      {names.map((name) => (
        <button
          key={name}
          role="tab"
          aria-selected={name === current}
          tabIndex={name === current ? 0 : -1}
          onClick={() => onChange(name)}
        >
          {name}
        </button>
      ))}
    </div>
  );
}
