import type { ReactElement, ReactNode } from 'react';
import { describeMethod, quantityName } from '../../src/protocol/wording/describe';
import { CHECK_NAMES, type TrustView, type Verdict } from '../../src/protocol/results/trust';
import { trustPlots, uncheckedPlot } from '../../src/protocol/wording/trust-plots';
import type { StudyState } from '../../src/protocol/messages/views';
import { countOf } from '../../src/protocol/words';
import { Activity } from '../components/activity';
import { FirstLook, Footer } from '../components/assumptions';
import { Icon, Notice } from '../components/controls';
import { PlotCard } from '../components/plot-card';
import { RowPicker } from '../components/row-picker';
import '../styles/trust.css';

const ICONS: Record<Verdict['level'], string> = { stable: 'pass', partly: 'warning', unstable: 'error' };

/** Whether one row's explanation would come out the same again. */
export function Trust({ state, remedy }: { state: StudyState; remedy: ReactNode }): ReactElement {
  return (
    <>
      <RowPicker state={state} />
      <Activity name="trust" state={state.trust} doing="Checking the explanation" remedy={remedy}>
        {(view) => <Checks view={view} state={state} />}
      </Activity>
    </>
  );
}

function Checks({ view, state }: { view: TrustView; state: StudyState }): ReactElement {
  const { verdict, row, skipped, modelRows, seed } = view;
  const unit = quantityName(view, state.info.study.target);
  const checked = trustPlots(view, unit);
  const plots = checked.length > 0 ? checked : [uncheckedPlot(view, unit)];
  const method = `${describeMethod({ ...view, analysis: 'explain' })}; ${countOf(modelRows, 'model row')} with all checks. Seed ${seed}.`;
  return (
    <>
      <section className={`verdict ${verdict?.level ?? ''}`} data-row={row} aria-live="polite">
        <Icon name={verdict ? ICONS[verdict.level] : 'question'} />
        <div>
          <h2>Would I get the same story again?</h2>
          <p className="headline">{verdict?.sentence ?? 'Not known until the reruns are done.'}</p>
          {verdict && <p>{verdict.advice}</p>}
        </div>
      </section>
      <FirstLook warnings={view.warnings} />
      <div className="checks">
        {plots.map((plot) => (
          <PlotCard key={plot.name} plot={plot} name={`trust-${plot.name}-row-${row}`} />
        ))}
      </div>
      {skipped.map(({ check, reason }) => (
        <Notice key={check} kind="info">
          Not checked: {CHECK_NAMES[check]}. {reason}
        </Notice>
      ))}
      <Footer summary={view} method={method} isFinal={state.trust.status === 'done'} />
    </>
  );
}
