import { type ReactElement, useState } from 'react';
import {
  IMPORTANCE_CHOICES,
  possibleChoices,
  USUAL_CHOICES,
} from '../../../src/protocol/options/importance-choices';
import { importanceOptionsSchema } from '../../../src/protocol/options/importance';
import type { StudyState } from '../../../src/protocol/messages/views';
import { Select } from '../../components/controls';
import { send, setOption } from '../../host';

/** Chooses the methods and the metric. */
export function MethodPicker({ state: { info, importance } }: { state: StudyState }): ReactElement {
  const [picked, setPicked] = useState<string[]>();
  const possible = possibleChoices(info.study);
  const chosen = possible.filter((key) =>
    (picked ?? importance.value?.choices ?? USUAL_CHOICES).includes(key),
  );
  const toggle = (key: string): void => {
    const wish = chosen.includes(key) ? chosen.filter((other) => other !== key) : [...chosen, key];
    setPicked(wish);
    send({ type: 'ask', activity: 'importance', wish });
  };
  return (
    <details className="live method-picker">
      <summary>
        Methods and metric{' '}
        <span className="muted">
          ({chosen.length} of {possible.length})
        </span>
      </summary>
      <div className="choices">
        {possible.map((key) => (
          <label key={key} title={IMPORTANCE_CHOICES[key].meaning}>
            <input type="checkbox" checked={chosen.includes(key)} onChange={() => toggle(key)} />
            {IMPORTANCE_CHOICES[key].title}
          </label>
        ))}
      </div>
      <div className="pickers">
        <label>
          Metric
          <Select
            label="Metric"
            value={info.study.options.metric}
            choices={importanceOptionsSchema.shape.metric.unwrap().options}
            unset="default"
            onChange={(metric) => setOption('metric', metric)}
          />
        </label>
      </div>
    </details>
  );
}
