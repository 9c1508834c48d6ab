import type { ReactElement } from 'react';
import type { InclusionView } from '../../../src/protocol/results/kl';
import { KL_METHODS } from '../../../src/protocol/options/kl';
import {
  inclusionMethod,
  inclusionPlots,
  leakageSentence,
  rankingTable,
} from '../../../src/protocol/wording/kl';
import { Activity } from '../../components/activity';
import { Footer } from '../../components/assumptions';
import { Icon } from '../../components/controls';
import { PlainTable } from '../../components/plain-table';
import { PlotCards } from '../../components/plot-card';
import { send, setOption } from '../../host';
import '../../styles/trust.css';
import type { TabProps } from '../tab';

const TITLES = { 'shap-kl': 'SHAP-KL', 'fastshap-kl': 'FastSHAP-KL' };

/** Whether rankings of features give the label away, over many rows. */
export function Inclusion({ state, remedy, openTab }: TabProps): ReactElement {
  const explainBy = (method: string): void => {
    send({ type: 'setGame', key: 'surrogate' });
    setOption('method', method);
    openTab('This row');
  };
  return (
    <Activity
      name="inclusion"
      state={state.inclusion}
      doing="Training two surrogates and ranking"
      remedy={remedy}
    >
      {(view) => (
        <>
          <Curves view={view} />
          <p className="hint actions">
            {KL_METHODS.map((method) => (
              <button key={method} className="secondary" onClick={() => explainBy(method)}>
                Explain by {TITLES[method]}
              </button>
            ))}
            {state.info.study.options.method === 'fastshap-kl' && (
              <button
                className="secondary"
                onClick={() => send({ type: 'exportExplainer', name: 'fastshap-kl' })}
              >
                Export FastSHAP-KL…
              </button>
            )}
          </p>
          <Footer summary={view} method={inclusionMethod(view)} />
        </>
      )}
    </Activity>
  );
}

function Curves({ view }: { view: InclusionView }): ReactElement {
  const leaks = view.rankings.some(({ leakage }) => leakage.isClear);
  return (
    <>
      <section className={`verdict ${leaks ? 'partly' : 'stable'}`}>
        <Icon name={leaks ? 'warning' : 'pass'} />
        <div>
          <h2>Do the top features give the label away?</h2>
          <p className="headline">{leakageSentence(view)}</p>
        </div>
      </section>
      <div className="checks">
        <PlotCards plots={inclusionPlots(view)} />
      </div>
      <PlainTable {...rankingTable(view)} alignment="lrrrr" />
    </>
  );
}
