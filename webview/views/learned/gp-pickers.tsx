import { type ReactElement, useState } from 'react';
import { methodName } from '../../../src/protocol/wording/describe';
import { GP_METHODS, type GpMethod, type GpWish, isGpMethod } from '../../../src/protocol/options/gp';
import type { StudyState } from '../../../src/protocol/messages/views';
import { Input, Select } from '../../components/controls';
import { send, setOption } from '../../host';

const titleOf = (method: string): string => methodName(method as GpMethod).replace(/^by (the )?/, '');

/** Only what the process is fitted to is a part of the study. The rest concerns this view alone. */
export function GpPickers({ state: { gp, info, inspect } }: { state: StudyState }): ReactElement {
  const { options, target } = info.study;
  const [chosen, setChosen] = useState<GpWish>();
  const wish = chosen ?? gp.value?.wish ?? {};
  const choose = (change: GpWish): void => {
    setChosen({ ...wish, ...change });
    send({ type: 'ask', activity: 'gp', wish: { ...wish, ...change } });
  };
  const chooseOtherRow = (text: string): void => {
    const last = (inspect.value?.rowCount ?? 1) - 1;
    choose({ otherRow: /^\d+$/.test(text) ? Math.min(last, Number(text)) : undefined });
  };
  return (
    <div className="pickers live">
      <label>
        Method
        <Select
          label="Process method"
          value={wish.method ?? (isGpMethod(options.method) ? options.method : 'gp-shap')}
          choices={GP_METHODS}
          titleOf={titleOf}
          onChange={(method) => choose({ method: GP_METHODS.find((known) => known === method) })}
        />
      </label>
      <label>
        Fit to
        <Select
          label="Fit the process to"
          value={options.trainOn ?? 'model'}
          choices={['model', 'labels']}
          disabled={target === undefined && options.trainOn !== 'labels'}
          onChange={(trainOn) => setOption('trainOn', trainOn)}
        />
      </label>
      <label>
        Shift by
        <Select
          label="Shift feature"
          value={wish.shiftFeature}
          unset="top feature"
          choices={gp.value?.summary.features ?? []}
          onChange={(shiftFeature) => choose({ shiftFeature })}
        />
      </label>
      <label className="row-picker">
        Compare with row
        <Input
          label="Other row"
          value={String(wish.otherRow ?? '')}
          placeholder="none"
          onCommit={chooseOtherRow}
        />
      </label>
    </div>
  );
}
