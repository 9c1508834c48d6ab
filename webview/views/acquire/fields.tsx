import { type ReactElement, type ReactNode, useState } from 'react';
import type { Entry, NextFeatureView } from '../../../src/protocol/results/acquire';
import { valueText } from '../../../src/protocol/wording/probe';
import { Select } from '../../components/controls';

interface Props {
  form: NextFeatureView['forms'][number];
  /** Changes with each step. What was typed for another is dropped, while the focus stays. */
  place: string;
  row: number;
  onEnter: (entry: Entry) => void;
  /** The choice of the feature. */
  children: ReactNode;
}

/** Takes one feature's value, as typed or from the chosen row. */
export function Fields({ form: { feature, fields }, place, row, onEnter, children }: Props): ReactElement {
  const subject = place + feature;
  const [draft, setDraft] = useState<{ subject: string; texts: (string | undefined)[] }>();
  const texts = draft?.subject === subject ? draft.texts : fields.map(() => undefined);
  const type = (at: number, text: string | undefined): void =>
    setDraft({ subject, texts: texts.with(at, text) });
  const typed = texts.filter((text): text is string => Boolean(text?.trim()));
  return (
    <form
      className="measure"
      onSubmit={(event) => {
        event.preventDefault();
        if (typed.length === fields.length) onEnter({ feature, texts: typed });
      }}
    >
      {children}
      {fields.map(({ name, levels, range }, at) => (
        <label key={at}>
          {fields.length > 1 && name}
          {levels ? (
            <Select
              label={`Value of ${name}`}
              value={texts[at]}
              choices={[...new Set([...levels, 'missing'])]}
              unset="Choose…"
              onChange={(level) => type(at, level)}
            />
          ) : (
            <input
              aria-label={`Value of ${name}`}
              title='A number, or "missing"'
              value={texts[at] ?? ''}
              placeholder={range?.map(valueText).join(' to ')}
              onChange={({ target }) => type(at, target.value)}
            />
          )}
        </label>
      ))}
      <button disabled={typed.length < fields.length}>Enter</button>
      <button type="button" className="secondary" onClick={() => onEnter({ feature })}>
        Reveal row {row}'s
      </button>
    </form>
  );
}
