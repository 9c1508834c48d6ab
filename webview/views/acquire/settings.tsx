import type { ReactElement } from 'react';
import { acquireCommandOptionsSchema, IMAGE_TEACHERS } from '../../../src/protocol/options/acquire';
import { fieldsOf } from '../../../src/protocol/study/fields';
import { trainingOptionsSchema } from '../../../src/protocol/options/learned';
import { imageSourcesSchema, isImageFile } from '../../../src/protocol/study/pieces-sources';
import type { StudyState } from '../../../src/protocol/messages/views';
import { Input } from '../../components/controls';
import { OptionSetting } from '../../components/setting';
import { setOption } from '../../host';

const FIELDS = fieldsOf(
  acquireCommandOptionsSchema.extend({
    ...trainingOptionsSchema.shape,
    pieceCount: imageSourcesSchema.shape.pieceCount,
  }),
);

/** The limits first, since they alone need no new training. */
const SHOWN = [
  'confidence',
  'mostCost',
  'policy',
  'mostFeatures',
  'opening',
  'context',
  'teacher',
  'trainOn',
  'epochs',
];

interface Props {
  state: StudyState;
  isOpen: boolean;
}

export function Settings({ state, isOpen }: Props): ReactElement {
  const { options } = state.info.study;
  const costs = new Map(Object.entries(options.costs ?? {}));
  const setCost = (name: string, text: string): void => {
    const next = [...[...costs].filter(([other]) => other !== name), ...(text === '' ? [] : [[name, text]])];
    setOption('costs', next.length > 0 ? Object.fromEntries(next) : undefined);
  };
  return (
    <section aria-label="Settings">
      <details>
        <summary>Costs of the features</summary>
        <div className="costs">
          {[...new Set([...(state.inspect.value?.features ?? []), ...costs.keys()])].map((name) => (
            <label key={name}>
              <span title={name}>{name}</span>
              <Input
                label={`Cost of ${name}`}
                value={String(costs.get(name) ?? '')}
                placeholder="1"
                onCommit={(text) => setCost(name, text)}
              />
            </label>
          ))}
        </div>
      </details>
      <Limits state={state} isOpen={isOpen} keys={SHOWN}>
        The first two take effect at once. The others, and the costs, need a training of their own.
      </Limits>
    </section>
  );
}

export function ImageSettings({ state, isOpen }: Props): ReactElement {
  return (
    <section aria-label="Settings">
      <Limits state={state} isOpen={isOpen} keys={SHOWN.with(1, 'pieceCount')}>
        The first takes effect at once. The others need a training of their own.
      </Limits>
    </section>
  );
}

function Limits({
  state,
  isOpen,
  keys,
  children,
}: Props & { keys: string[]; children: string }): ReactElement {
  const { study } = state.info;
  const fields = keys
    .flatMap((key) => FIELDS.filter((field) => field.key === key))
    .map((field) =>
      field.key === 'teacher' && isImageFile(study.data) ? { ...field, choices: IMAGE_TEACHERS } : field,
    );
  return (
    <details open={isOpen}>
      <summary>Limits and training</summary>
      <p className="hint">{children}</p>
      {fields.map((field) => (
        <OptionSetting key={field.key} field={field} study={study} />
      ))}
    </details>
  );
}
