import type { ReactElement } from 'react';
import { describeMethod } from '../../../src/protocol/wording/describe';
import type { GpView } from '../../../src/protocol/results/gp';
import { describeFocus } from '../../../src/protocol/wording/gp-plots';
import { Activity } from '../../components/activity';
import { Footer } from '../../components/assumptions';
import { RowPicker } from '../../components/row-picker';
import { send } from '../../host';
import '../../styles/gp.css';
import '../../styles/trust.css';
import type { TabProps } from '../tab';
import { ManyRowCharts, RowCharts } from './gp-charts';
import { GpPickers } from './gp-pickers';

/** How sure a Gaussian process that stands in for the model is of each attribution. */
export function Gp(props: TabProps): ReactElement {
  const { state, remedy } = props;
  const doing = state.gp.progress ? 'Explaining rows' : 'Fitting the Gaussian process';
  return (
    <>
      <RowPicker state={state} />
      <GpPickers state={state} />
      <Activity name="gp" state={state.gp} doing={doing} remedy={remedy}>
        {(view) => <Beliefs view={view} {...props} />}
      </Activity>
    </>
  );
}

function Beliefs({ view, state, openRow }: { view: GpView } & TabProps): ReactElement {
  const { summary, focus } = view;
  const method = `${describeMethod(summary)}. Seed ${summary.seed}; ± is a 95% credible interval.`;
  return (
    <>
      <p className="headline" data-row={focus.row} data-method={summary.method}>
        {describeFocus(summary, focus, state.info.study.target)}
      </p>
      <p className="hint">{summary.standIns?.[0].description.split(/(?<=\.) /, 2).join(' ')}</p>
      <div className="checks beliefs">
        <RowCharts view={view} />
        <ManyRowCharts view={view} openRow={openRow} />
      </div>
      <button className="secondary" onClick={() => send({ type: 'exportExplainer', name: 'gp' })}>
        Export the process as ONNX
      </button>
      <Footer summary={summary} method={method} />
    </>
  );
}
