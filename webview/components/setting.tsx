import type { ReactElement, ReactNode } from 'react';
import type { Field } from '../../src/protocol/study/fields';
import type { Study } from '../../src/protocol/options/options';
import { FILE_KEYS } from '../../src/protocol/study/sources';
import { setOption } from '../host';
import { Input, Select } from './controls';
import { FileChoice } from './file-choice';
import { NumberOption } from './option-inputs';

/** A line of a form: a field's title and description around its control. */
export function Setting({ field, children }: { field: Field; children: ReactNode }): ReactElement {
  return (
    <div className="setting">
      <span>{field.title}</span>
      <div>{children}</div>
      <p className="hint">{field.description}</p>
    </div>
  );
}

/** The same, with the control that the field's declaration calls for. */
export function OptionSetting({ field, study }: { field: Field; study: Study }): ReactElement {
  const values: Record<string, unknown> = { ...study, ...study.options };
  // The extension takes no path from a page, so a file cannot be typed.
  const file = FILE_KEYS.filter((key) => key !== 'data').find((key) => key === field.key);
  return (
    <Setting field={field}>
      {file ? (
        <FileChoice name={file} file={study[file]} unset="None" />
      ) : (
        <Control field={field} value={values[field.key]} />
      )}
    </Setting>
  );
}

function Control({ field, value }: { field: Field; value: unknown }): ReactElement {
  const { key, kind, title, choices, isOnByDefault } = field;
  if (kind === 'choice') {
    return (
      <Select
        label={title}
        value={value as string | undefined}
        choices={choices.filter((choice) => choice !== 'auto')}
        unset="default"
        onChange={(choice) => setOption(key, choice)}
      />
    );
  }
  if (kind === 'switch') {
    const checked = (value as boolean | undefined) ?? isOnByDefault;
    return (
      <input
        type="checkbox"
        aria-label={title}
        checked={checked}
        onChange={() => setOption(key, checked === isOnByDefault ? !isOnByDefault : undefined)}
      />
    );
  }
  if (kind === 'number')
    return (
      <NumberOption name={key} label={title} placeholder="default" value={value as number | undefined} />
    );
  const read = (text: string): unknown =>
    kind === 'list' ? text.split(',').map((item) => item.trim()) : text;
  return (
    <Input
      label={title}
      placeholder="default"
      value={(value as string | string[] | undefined)?.toString() ?? ''}
      onCommit={(text) => setOption(key, text === '' ? undefined : read(text))}
    />
  );
}
