import { type ReactElement, type ReactNode, useMemo, useState } from 'react';
import {
  byMagnitude,
  describeValues,
  isAdditive,
  quantityName,
  rowFormat,
} from '../../../src/protocol/wording/describe';
import { KL_UNIT } from '../../../src/protocol/options/kl';
import { predictionText } from '../../../src/protocol/wording/prediction';
import { descending } from '../../../src/protocol/results/ranks';
import type { RowView } from '../../../src/protocol/messages/requests';
import { candidateRows, describeSampling } from '../../../src/protocol/wording/sampling';
import { isOfStandIn } from '../../../src/protocol/results/stand-in';
import type { StudyState } from '../../../src/protocol/messages/views';
import { waterfall } from '../../charts/waterfall';
import { Activity } from '../../components/activity';
import { Assumptions, FirstLook } from '../../components/assumptions';
import { Badge } from '../../components/badge';
import { ChartCard } from '../../components/chart-card';
import { PlainTable } from '../../components/plain-table';
import { RowPicker } from '../../components/row-picker';
import { useNarrow } from '../../components/use-narrow';
import { DependentGroups } from './dependent-groups';

const MOST_STEPS = 14;

/** Why the model predicts what it does for one row. */
export function Row({
  state,
  remedy,
  isInPanel = false,
}: {
  state: StudyState;
  remedy: ReactNode;
  isInPanel?: boolean;
}): ReactElement {
  return (
    <>
      <RowPicker state={state} />
      <Activity name="row" state={state.row} doing={`Explaining row ${state.info.row}`} remedy={remedy}>
        {(view) => <Explanation view={view} state={state} isInPanel={isInPanel} />}
      </Activity>
    </>
  );
}

function Explanation({
  view,
  state,
  isInPanel,
}: {
  view: RowView;
  state: StudyState;
  isInPanel: boolean;
}): ReactElement {
  const { target } = state.info.study;
  const isFinal = state.row.status !== 'running' || !!state.row.isOutdated;
  const { summary, explanation, cells } = view;
  const [showsAll, setShowsAll] = useState(false);
  const isNarrow = useNarrow();
  const unit = quantityName(summary, target);
  const data = useMemo(
    () => ({
      explanation,
      features: summary.features,
      cells,
      unit,
      end: summary.outcome === undefined ? undefined : 'Observed',
    }),
    [view, unit],
  );
  const figure = useMemo(
    () => waterfall(data, showsAll ? Infinity : MOST_STEPS, isNarrow),
    [data, showsAll, isNarrow],
  );
  const isChained = isAdditive(explanation);
  const notes = describeValues(explanation, summary.features);
  return (
    <>
      <p className="headline" data-row={explanation.row}>
        <Prediction view={view} target={target} /> <Drivers view={view} />
      </p>
      {!isFinal && <FirstLook warnings={summary.warnings} />}
      <ChartCard
        name={`row-${explanation.row}`}
        title={
          isChained
            ? `From baseline to ${summary.outcome === undefined ? 'prediction' : 'outcome'}`
            : explanation.fit
              ? 'The local surrogate'
              : 'What each feature adds'
        }
        summary={`${isChained ? 'Waterfall of' : 'Effects on'} the ${unit}`}
        figure={figure}
        legend={
          <Badge explanation={explanation} features={summary.features} isOfStandIn={isOfStandIn(summary)} />
        }
      >
        {cells.length > MOST_STEPS && (
          <button className="link" onClick={() => setShowsAll(!showsAll)}>
            {showsAll ? 'Show fewer features' : `Show all ${cells.length} features`}
          </button>
        )}
        {notes.length > 0 && <p className="hint">{notes.join(' ')}</p>}
      </ChartCard>
      <Sampling view={view} />
      {isInPanel && !explanation.fit && cells.length > 2 && <DependentGroups state={state} data={data} />}
      <Assumptions summary={summary} isFinal={isFinal} />
    </>
  );
}

function Sampling({ view: { explanation, summary } }: { view: RowView }): ReactNode {
  const sentences = describeSampling(explanation, summary.features);
  const [header, ...rows] = explanation.fit?.candidates ? candidateRows(explanation.fit.candidates) : [];
  if (sentences.length === 0) return null;
  return (
    <details className="diagnostics">
      <summary>Were there enough samples?</summary>
      {sentences.map((sentence) => (
        <p key={sentence} className="hint">
          {sentence}
        </p>
      ))}
      {rows.length > 0 && <PlainTable header={header} rows={rows} alignment="lrr" />}
    </details>
  );
}

function Prediction({ view, target }: { view: RowView; target?: string }): ReactElement {
  const { summary, label } = view;
  return (
    <>
      The {quantityName({ ...summary, unit: 'probability' }, target)} is{' '}
      <strong>{predictionText(view)}</strong>
      {label !== undefined && <span className="muted"> (actual: {label})</span>}.
    </>
  );
}

function Drivers({ view: { summary, explanation, cells } }: { view: RowView }): ReactElement {
  const { values, fit } = explanation;
  if (fit?.collapsed) return <>The neighbourhood collapsed, so the values below say little about why.</>;
  const format = rowFormat(explanation);
  const order = byMagnitude(values).filter((feature) => format(values[feature]) !== format(0));
  if (order.length === 0) return <>No feature moves it from the baseline.</>;

  // A surrogate's value may be a slope, which does not say which way the row's own value pushes.
  if (fit) {
    return (
      <>
        Near this row it depends most on <span className="feature">{summary.features[order[0]]}</span>, by a
        linear fit with R² {fit.rSquared.toFixed(2)}.
      </>
    );
  }

  if (summary.unit === KL_UNIT) {
    return (
      <>
        Knowing <span className="feature">{summary.features[descending(values)[0]]}</span> brings a guess
        closest to it. A positive value moves towards the full prediction, whichever class that favours.
      </>
    );
  }

  const opponent = order.find((feature) => values[feature] * values[order[0]] < 0);
  const clause = (feature: number): ReactElement => (
    <>
      <span className={`feature ${values[feature] > 0 ? 'raises' : 'lowers'}`}>
        {summary.features[feature]}
        {cells[feature] && ` = ${cells[feature]}`}
      </span>{' '}
      {values[feature] > 0 ? 'raises' : 'lowers'} it most
    </>
  );
  return (
    <>
      {clause(order[0])}
      {opponent !== undefined && <>; {clause(opponent)}</>}.
    </>
  );
}
