import type { ReactElement } from 'react';
import { hasCauses } from '../../../src/protocol/drift';
import {
  attributionSchema,
  DRIFT_DEFAULTS,
  driftOutcomeSchema,
  driftStatisticSchema,
} from '../../../src/protocol/drift-options';
import type { StudyState } from '../../../src/protocol/views';
import { Input, Select } from '../../components/controls';
import { FileChoice } from '../../components/file-choice';
import { fileName, setOption } from '../../host';

const TITLES: Record<string, string> = {
  cdf: 'share up to',
  wasserstein: 'Wasserstein distance',
  shapley: 'Shapley',
  path: 'causal path',
};

/** What is compared, and how. The learners are chosen in Setup. */
export function DriftChoices({ state }: { state: StudyState }): ReactElement {
  const { model, options, new: newData, train, data } = state.info.study;
  const { driftStatistic = 'mean', driftQuantile = DRIFT_DEFAULTS.quantile, driftThreshold } = options;
  const result = state.drift.value;
  const outcome = options.driftOutcome ?? (model === undefined ? 'label' : 'prediction');
  return (
    <div className="pickers drift-choices live">
      <span className="file">
        <span className="muted">
          {newData === undefined && train !== undefined
            ? `From ${fileName(train)} to ${fileName(data)}.`
            : 'New data'}
        </span>{' '}
        <FileChoice name="new" file={newData} unset="Choose new data…" />
      </span>
      <Choice
        label="Outcome"
        name="driftOutcome"
        value={outcome}
        choices={model === undefined ? ['label'] : driftOutcomeSchema.options}
      />
      {model === undefined && <TargetChoice state={state} />}
      <Choice
        label="Statistic"
        name="driftStatistic"
        value={driftStatistic}
        choices={driftStatisticSchema.options}
      />
      {driftStatistic === 'quantile' && (
        <NumberChoice label="Quantile" name="driftQuantile" value={driftQuantile} />
      )}
      {driftStatistic === 'cdf' && (
        <NumberChoice label="Threshold" name="driftThreshold" value={driftThreshold} placeholder="median" />
      )}
      <Choice
        label="Attribution"
        name="driftAttribution"
        value={options.driftAttribution ?? (result && hasCauses(result) ? result.attribution : 'shapley')}
        choices={attributionSchema.options}
      />
    </div>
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

interface ChoiceProps<Value> {
  label: string;
  /** The option's key. */
  name: string;
  value: Value;
}

function Choice({ label, name, value, choices }: ChoiceProps<string> & { choices: string[] }): ReactElement {
  return (
    <label>
      {label}
      <Select
        label={label}
        value={value}
        choices={choices}
        titleOf={(choice) => TITLES[choice] ?? choice}
        onChange={(choice) => setOption(name, choice)}
      />
    </label>
  );
}

function NumberChoice({
  name,
  value,
  ...rest
}: ChoiceProps<number | undefined> & { placeholder?: string }): ReactElement {
  // Text that is no number is sent as it is, and refused with the reason.
  const read = (text: string): unknown =>
    text === '' ? undefined : Number.isNaN(Number(text)) ? text : Number(text);
  return <Input {...rest} value={String(value ?? '')} onCommit={(text) => setOption(name, read(text))} />;
}
