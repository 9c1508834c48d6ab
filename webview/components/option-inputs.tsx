import type { ReactElement } from 'react';
import type { StudyState } from '../../src/protocol/messages/views';
import { setOption } from '../host';
import { Input, Select } from './controls';

/* Controls that set the study, and that several tabs show. */

interface NumberProps {
  /** The option's key. */
  name: string;
  label: string;
  value: number | undefined;
  placeholder?: string;
}

export function NumberOption({ name, value, ...rest }: NumberProps): ReactElement {
  // Text that is no number is sent as it is, and refused with the reason.
  const read = (text: string): unknown => (Number.isFinite(Number(text)) ? Number(text) : text);
  return (
    <Input
      {...rest}
      value={String(value ?? '')}
      onCommit={(text) => setOption(name, text === '' ? undefined : read(text))}
    />
  );
}

export function TargetChoice({ state }: { state: StudyState }): ReactElement {
  return (
    <label>
      Target{' '}
      <Select
        label="Target"
        value={state.info.study.target}
        choices={state.inspect.value?.columns ?? []}
        onChange={(column) => setOption('target', column)}
      />
    </label>
  );
}
