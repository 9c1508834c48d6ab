import type { KeyboardEvent, ReactElement } from 'react';

interface Props<Name> {
  /** Where the tabs do not fit on a line, each group gets its own. */
  groups: Name[][];
  current: Name;
  onChange: (name: Name) => void;
}

export function Tabs<Name extends string>({ groups, current, onChange }: Props<Name>): ReactElement {
  const names = groups.flat();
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
    currentTarget.querySelectorAll('button')[next].focus();
  };
  return (
    <div className="tabs" role="tablist" onKeyDown={onKeyDown}>
      {groups.map((group) => (
        <div key={group[0]} role="presentation">
          {group.map((name) => (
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
      ))}
    </div>
  );
}
