import type { ReactElement } from 'react';
import {
  isUpdatable,
  UPDATE_TITLES,
  type UpdateChoice,
  updateSchema,
} from '../../../src/protocol/options/dynamic';
import type { Study } from '../../../src/protocol/options/options';
import {
  learnerSchema,
  VALUE_DEFAULTS,
  type ValueMethod,
  valueMethodSchema,
  valueMetricSchema,
} from '../../../src/protocol/options/row-value';
import { Select } from '../../components/controls';
import { FileChoice } from '../../components/file-choice';
import { fileName, setOption } from '../../host';

const METHOD_TITLES: Record<ValueMethod, string> = {
  knn: 'KNN-Shapley',
  permutation: 'Monte Carlo',
  truncated: 'Truncated Monte Carlo',
  'leave-one-out': 'Leave-one-out',
  thresholding: 'Thresholding',
};

/** Chooses how rows are valued, and against what. */
export function RowPickers({ study: { options, validation, train, data } }: { study: Study }): ReactElement {
  return (
    <div className="pickers live">
      <label>
        Method
        <Select
          label="Value method"
          value={options.valueMethod ?? VALUE_DEFAULTS.method}
          choices={valueMethodSchema.options}
          titleOf={(method) => METHOD_TITLES[method as ValueMethod]}
          onChange={(method) => setOption('valueMethod', method)}
        />
      </label>
      <label>
        Learner
        <Select
          label="Learner"
          value={options.learner ?? VALUE_DEFAULTS.learner}
          choices={learnerSchema.options}
          onChange={(learner) => setOption('learner', learner)}
        />
      </label>
      <label>
        Metric
        <Select
          label="Metric"
          value={options.valueMetric}
          choices={valueMetricSchema.options}
          unset="default"
          onChange={(metric) => setOption('valueMetric', metric)}
        />
      </label>
      {(isUpdatable(options.valueMethod) || options.update !== undefined) && (
        <label>
          After edits
          <Select
            label="Update after edits"
            value={options.update ?? 'auto'}
            choices={updateSchema.options}
            titleOf={(update) => UPDATE_TITLES[update as UpdateChoice]}
            onChange={(update) => setOption('update', update === 'auto' ? undefined : update)}
          />
        </label>
      )}
      <span className="data-file">
        <span className="muted">Validation</span>
        <FileChoice
          name="validation"
          file={validation}
          unset={train === undefined ? 'held-out rows' : fileName(data)}
        />
      </span>
    </div>
  );
}
