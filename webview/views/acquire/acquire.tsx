import type { ReactElement } from 'react';
import { isImageFile } from '../../../src/protocol/study/pieces-sources';
import { Activity } from '../../components/activity';
import { askToTrain } from '../../host';
import '../../styles/acquire.css';
import type { TabProps } from '../tab';
import { PieceOrder } from './piece-order';
import { Scores } from './scores';
import { Settings } from './settings';
import { Walk } from './walk';

export function Acquire(props: TabProps): ReactElement {
  return isImageFile(props.state.info.study.data) ? <PieceOrder {...props} /> : <NextFeature {...props} />;
}

/** What to measure next for one case, and how few features are enough. */
function NextFeature({ state, remedy }: TabProps): ReactElement {
  const { value, status } = state.acquisition;
  const train = (): void => askToTrain('acquisition');
  return (
    <div className="acquire">
      {value?.result && <Walk state={state} remedy={remedy} result={value.result} onTrain={train} />}
      <section aria-label="How few are enough">
        <h2>{value?.result ? 'How few features are enough?' : 'What should be measured next?'}</h2>
        <Activity
          name="acquisition"
          state={state.acquisition}
          doing="Learning what to measure"
          remedy={remedy}
        >
          {({ result }) =>
            result ? <Scores result={result} /> : <Invitation isBusy={status === 'running'} onTrain={train} />
          }
        </Activity>
      </section>
      <Settings state={state} isOpen={!value?.result} />
    </div>
  );
}

function Invitation({ isBusy, onTrain }: { isBusy: boolean; onTrain: () => void }): ReactElement {
  return (
    <>
      <p className="headline">
        Fill in a case one value at a time, and be told which feature is worth measuring next.
      </p>
      <p className="hint">
        That takes two small networks: one predicts from any few features, and one learns from the model's
        attributions which to ask for. They train once for these settings, in about ten seconds for a thousand
        rows and a minute for a large table.
      </p>
      <div className="buttons">
        <button disabled={isBusy} onClick={onTrain}>
          Train
        </button>
      </div>
    </>
  );
}
