import type { ReactElement } from 'react';
import { hasCauses } from '../../../src/protocol/results/drift';
import {
  attributionSchema,
  DRIFT_DEFAULTS,
  driftOutcomeSchema,
  driftStatisticSchema,
} from '../../../src/protocol/options/drift';
import type { StudyState } from '../../../src/protocol/messages/views';
import { Select } from '../../components/controls';
import { FileChoice } from '../../components/file-choice';
import { NumberOption, TargetChoice } from '../../components/option-inputs';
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
        <NumberOption label="Quantile" name="driftQuantile" value={driftQuantile} />
      )}
      {driftStatistic === 'cdf' && (
        <NumberOption label="Threshold" name="driftThreshold" value={driftThreshold} placeholder="median" />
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

interface ChoiceProps {
  label: string;
  /** The option's key. */
  name: string;
  value: string;
  choices: string[];
}

function Choice({ label, name, value, choices }: ChoiceProps): ReactElement {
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
