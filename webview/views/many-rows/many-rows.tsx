import { type ReactElement, type ReactNode, useMemo, useRef, useState } from 'react';
import { byMagnitude, quantityName } from '../../../src/protocol/wording/describe';
import type { ManyRowsView } from '../../../src/protocol/messages/requests';
import type { StudyState } from '../../../src/protocol/messages/views';
import { countOf } from '../../../src/protocol/words';
import { beeswarm } from '../../charts/beeswarm';
import { dependence } from '../../charts/dependence';
import { importanceBars } from '../../charts/importance';
import { Activity } from '../../components/activity';
import { Assumptions, FirstLook } from '../../components/assumptions';
import { ChartCard } from '../../components/chart-card';
import { Select } from '../../components/controls';
import { useCrowd } from './use-crowd';
import { send } from '../../host';
import { PartnerLegend } from './partner-legend';
import { Significance } from './significance';

const MOST_FEATURES = 14;

interface Props {
  state: StudyState;
  remedy: ReactNode;
  openRow: (row: number) => void;
}

/** What drives the predictions over many rows. */
export function ManyRows({ state, remedy, openRow }: Props): ReactElement {
  return (
    <Activity name="manyRows" state={state.manyRows} doing="Explaining rows" remedy={remedy}>
      {(view) => <Charts view={view} state={state} openRow={openRow} />}
    </Activity>
  );
}

function Charts({ view, state, openRow }: Omit<Props, 'remedy'> & { view: ManyRowsView }): ReactElement {
  const { summary, importance, explained } = view;
  const { crowd, isLoading } = useCrowd(view);
  const { features } = summary;
  const order = byMagnitude(importance.values);
  const [chosen, setChosen] = useState<string>();
  const feature = chosen !== undefined && features.includes(chosen) ? features.indexOf(chosen) : order[0];
  const dependencePlace = useRef<HTMLDivElement>(null);
  const choose = (index: number): void => {
    setChosen(features[index]);
    dependencePlace.current?.scrollIntoView({ block: 'nearest' });
  };

  const bars = useMemo(() => importanceBars(view, MOST_FEATURES, choose), [view]);
  const partner = view.partners?.[feature] ?? undefined;
  // Most partial results bring no new points, and need no new picture of them.
  const labels = JSON.stringify([summary.unit, features]);
  const swarm = useMemo(() => beeswarm(view, crowd, MOST_FEATURES, openRow), [crowd, labels, order.join()]);
  const curve = useMemo(() => dependence(view, crowd, feature, openRow), [crowd, labels, feature, partner]);
  const share = importance.values[order[0]] / importance.values.reduce((a, b) => a + b);
  const quantity = quantityName(summary, state.info.study.target);
  const isMoreToCome = isLoading || state.manyRows.status === 'running';
  const picker = (
    <Select
      label="Feature"
      value={features[feature]}
      choices={order.map((at) => features[at])}
      onChange={setChosen}
    />
  );

  return (
    <>
      <p className="headline">
        {share > 0 ? (
          <>
            <span className="feature">{features[order[0]]}</span> moves the {quantity} most, with{' '}
            <strong>{Math.round(100 * share)}%</strong> of all attribution.
          </>
        ) : (
          `No feature moves the ${quantity}.`
        )}
      </p>
      <Coverage view={view} state={state} />
      {isMoreToCome && <FirstLook warnings={summary.warnings} />}
      <ChartCard
        name="importance"
        title="Mean importance"
        summary="Mean absolute attribution of each feature"
        figure={bars}
      >
        {features.length > MOST_FEATURES && (
          <p className="hint">
            The largest {MOST_FEATURES} of {features.length} features. The table has them all.
          </p>
        )}
      </ChartCard>
      <ChartCard
        name="beeswarm"
        title="Every row's attributions"
        summary="Beeswarm of attributions"
        figure={swarm}
      >
        <p className="hint">
          Feature value: low <span className="ramp" /> high; grey for categories and missing values. Click a
          point to open its row.
          {crowd.rows.length < explained &&
            ` A random ${countOf(crowd.rows.length, 'row')} are drawn${isMoreToCome ? ' so far' : ''}.`}
        </p>
      </ChartCard>
      <div ref={dependencePlace}>
        <ChartCard
          name="dependence"
          title={<>Dependence on {picker}</>}
          summary={`Attribution of ${features[feature]} against its value`}
          figure={curve}
          legend={
            partner !== undefined && <PartnerLegend name={features[partner]} points={crowd.points[partner]} />
          }
        />
      </div>
      {state.info.study.target !== undefined && summary.outcome === undefined && (
        <Significance state={state} features={features} />
      )}
      <Assumptions summary={summary} isFinal={state.manyRows.status !== 'running'} />
    </>
  );
}

function Coverage({ view, state }: { view: ManyRowsView; state: StudyState }): ReactElement {
  const { explained, summary } = view;
  const total = state.inspect.value?.rowCount ?? explained;
  const { rows: listed } = state.info.study.options;
  const isDone = state.manyRows.status === 'done';
  const isSample = explained < total && listed === undefined;
  const which = isSample
    ? `A random ${explained.toLocaleString('en-US')} of ${countOf(total, 'row')} (seed ${summary.seed}).`
    : `${explained === total ? 'All ' : ''}${countOf(explained, 'row')}${listed === undefined ? '' : ` (${listed})`}.`;
  return (
    <p className="hint actions">
      <span>{which}</span>
      {isDone && isSample && (
        <button className="link" onClick={() => send({ type: 'explainAll' })}>
          Explain all
        </button>
      )}
      {isDone && (
        <button className="link" onClick={() => send({ type: 'saveManyRows' })}>
          Save values…
        </button>
      )}
    </p>
  );
}
