import { memo, type ReactElement, type ReactNode, useMemo } from 'react';
import { describeMethod, quantityName } from '../../src/protocol/describe';
import type { Plot } from '../../src/protocol/plot';
import { CHECK_NAMES, type TrustView, type Verdict } from '../../src/protocol/trust';
import { trustPlots } from '../../src/protocol/trust-plots';
import type { StudyState } from '../../src/protocol/views';
import { countOf } from '../../src/protocol/words';
import { useTheme } from '../charts/theme';
import { plotFigure, seriesColour } from '../charts/trust';
import { Activity } from '../components/activity';
import { Footer } from '../components/assumptions';
import { ChartCard } from '../components/chart-card';
import { Icon, Notice } from '../components/controls';
import '../styles/trust.css';
import { RowPicker } from './row';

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
  const plots = trustPlots(view, quantityName(view, state.info.study.target));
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
      <div className="checks">
        {plots.map((plot) => (
          <Check key={plot.name} plot={plot} row={row} />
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

/** Each finished check arrives with copies of the earlier ones, whose charts need not be drawn again. */
const Check = memo(
  function Check({ plot, row }: { plot: Plot; row: number }): ReactElement {
    const theme = useTheme();
    const figure = useMemo(() => plotFigure(plot), [plot]);
    return (
      <ChartCard
        name={`trust-${plot.name}-row-${row}`}
        title={plot.title}
        summary={plot.finding}
        figure={figure}
        legend={plot.series.map(({ name }, index) => (
          <span key={name}>
            <span className="swatch" style={{ background: seriesColour(theme, index) }} />
            {name}
          </span>
        ))}
      >
        <p className="finding">{plot.finding}</p>
      </ChartCard>
    );
  },
  (before, after) => JSON.stringify(before) === JSON.stringify(after),
);
