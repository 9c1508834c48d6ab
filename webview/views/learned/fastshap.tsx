import type { ReactElement } from 'react';
import { FASTSHAP_DEFAULTS } from '../../../src/protocol/options/fastshap';
import { choiceOf, gameOf } from '../../../src/protocol/options/game-choices';
import { Activity } from '../../components/activity';
import { Notice } from '../../components/controls';
import { NumberOption } from '../../components/option-inputs';
import { RowPicker } from '../../components/row-picker';
import { askToTrain } from '../../host';
import '../../styles/fastshap.css';
import type { TabProps } from '../tab';
import { Trained } from './fastshap-trained';

/** A network that gives Shapley values at once, beside the true ones. */
export function FastShap({ state, remedy }: TabProps): ReactElement {
  const { options, graph } = state.info.study;
  const { value, status, progress, isOutdated } = state.fastshap;
  const choice = choiceOf(gameOf(options, graph !== undefined));
  const isBusy = status === 'running' && progress !== undefined;
  const start = (sweeps: boolean): void => askToTrain('fastshap', { sweeps });
  const doing = !value?.result
    ? isBusy
      ? 'Training FastSHAP'
      : 'Looking for a trained FastSHAP'
    : value.row?.reference && !isOutdated
      ? 'Checking FastSHAP'
      : 'Working out the true values';
  return (
    <>
      <RowPicker state={state} />
      <div className="pickers fastshap-pickers">
        <label>
          Epochs
          <NumberOption
            name="epochs"
            label="Epochs"
            value={options.epochs}
            placeholder={String(FASTSHAP_DEFAULTS.epochs)}
          />
        </label>
      </div>
      <Activity name="fastshap" state={state.fastshap} doing={doing} remedy={remedy}>
        {({ isSuited, result, row }) => {
          if (result && row)
            return <Trained result={result} row={row} isBusy={isBusy} onSweep={() => start(true)} />;
          if (isSuited) return <Invitation isBusy={isBusy} onTrain={() => start(false)} />;
          return (
            <Notice kind="info">
              FastSHAP learns marginal or surrogate values, and the game is {choice.title}. Choose one of
              those two at the top.
            </Notice>
          );
        }}
      </Activity>
    </>
  );
}

function Invitation({ isBusy, onTrain }: { isBusy: boolean; onTrain: () => void }): ReactElement {
  return (
    <section className="fastshap-invitation" aria-label="FastSHAP">
      <p className="headline">FastSHAP gives any row's values at once, from one call of the model.</p>
      <p className="hint">
        It is a network that is trained once, on some 25,000 model rows in each epoch, and then audited
        against the true values. Where those are slow to work out, a row's explanation then shows FastSHAP's
        in the meantime.
      </p>
      <button disabled={isBusy} onClick={onTrain}>
        Train FastSHAP
      </button>
    </section>
  );
}
