import { Fragment, type ReactElement, type ReactNode, useMemo } from 'react';
import { INTERVAL_WIDTH, quantityName } from '../../src/protocol/wording/describe';
import {
  INTERACTION_DEFAULTS,
  type InteractionIndex,
  interactionIndexSchema,
} from '../../src/protocol/options/interaction';
import {
  describeBound,
  describeInteractionMethod,
  INDEX_CHOICES,
  interactionFormat,
  type InteractionsView,
  measuredText,
  noInteractionText,
} from '../../src/protocol/results/interactions';
import type { StudyState } from '../../src/protocol/messages/views';
import { countOf } from '../../src/protocol/words';
import { heatMap } from '../charts/heat-map';
import { FAINTEST_EDGE, network } from '../charts/network';
import { strongestBars } from '../charts/strongest';
import { Activity } from '../components/activity';
import { FirstLook, Footer } from '../components/assumptions';
import { ChartCard } from '../components/chart-card';
import { Select } from '../components/controls';
import { RowPicker } from '../components/row-picker';
import { setOption } from '../host';
import '../styles/interactions.css';

const ORDERS: Record<string, string> = { 2: 'pairs', 3: 'up to three', 4: 'up to four' };

/** Which features act together in one row. */
export function Interactions({ state, remedy }: { state: StudyState; remedy: ReactNode }): ReactElement {
  const { index = INTERACTION_DEFAULTS.index, order = INTERACTION_DEFAULTS.order } = state.info.study.options;
  return (
    <>
      <RowPicker state={state} />
      <div className="actions interaction-pickers">
        <span>
          Index{' '}
          <Select
            label="Index"
            value={index}
            choices={interactionIndexSchema.options}
            titleOf={(choice) => INDEX_CHOICES[choice as InteractionIndex].title}
            onChange={(choice) => setOption('index', choice)}
          />
        </span>
        <span>
          Order{' '}
          <Select
            label="Order"
            value={String(Math.max(2, order))}
            choices={Object.keys(ORDERS)}
            titleOf={(choice) => ORDERS[choice]}
            onChange={(choice) => setOption('order', Number(choice))}
          />
        </span>
      </div>
      <Activity
        name="interactions"
        state={state.interactions}
        doing={`Finding interactions in row ${state.info.row}`}
        remedy={remedy}
      >
        {(view) => <Findings view={view} state={state} />}
      </Activity>
    </>
  );
}

function Findings({ view, state }: { view: InteractionsView; state: StudyState }): ReactElement {
  const { summary, row, count, clearCount, emptyStrata } = view;
  const { status, isOutdated } = state.interactions;
  const isFinal = status !== 'running' || !!isOutdated;
  const method = describeInteractionMethod(isFinal ? summary : { ...summary, converged: true });
  const empty = emptyStrata >= 0.005 ? ` ${Math.round(100 * emptyStrata)}% of the strata are empty.` : '';
  return (
    <>
      <p className="headline" data-row={row} data-index={summary.index} data-order={summary.order}>
        {clearCount > 0 ? (
          <Verdict view={view} target={state.info.study.target} />
        ) : (
          noInteractionText(summary.exact)
        )}
      </p>
      {!isFinal && <FirstLook warnings={summary.warnings} />}
      <p className="hint">
        {!summary.exact &&
          clearCount > 0 &&
          `Clear of the sampling noise: ${clearCount} of ${countOf(count, summary.order > 2 ? 'subset' : 'pair')}. `}
        {INDEX_CHOICES[summary.index].meaning}
      </p>
      {(clearCount > 0 || (count > 0 && !summary.exact)) && <Charts view={view} />}
      {view.bounds?.map((bound) => (
        <p key={bound.size} className="hint">
          {describeBound(bound)}
        </p>
      ))}
      <Footer summary={summary} method={method + empty} isFinal={isFinal} />
    </>
  );
}

function Verdict({
  view: { summary, strongest, cells },
  target,
}: {
  view: InteractionsView;
  target?: string;
}): ReactElement {
  const [first] = strongest;
  const { features, value } = first;
  // A sampled value gets the digits that its interval needs.
  const needed =
    Math.floor(Math.log10(Math.abs(value))) -
    Math.floor(Math.log10(INTERVAL_WIDTH * first.standardError)) +
    1;
  const format = interactionFormat([first], first.standardError > 0 ? Math.min(5, Math.max(2, needed)) : 2);
  const amount = measuredText({ ...first, value: Math.abs(value) }, format).replace('+', '');
  return (
    <>
      {features.map((name, at) => (
        <Fragment key={name}>
          {at > 0 && (at < features.length - 1 ? ', ' : ' and ')}
          <span className={`feature ${value > 0 ? 'raises' : 'lowers'}`}>
            {name} = {cells[summary.features.indexOf(name)]}
          </span>
        </Fragment>
      ))}{' '}
      interact most. Together they leave the {quantityName(summary, target)} <strong>{amount}</strong>{' '}
      {value > 0 ? 'higher' : 'lower'} than their separate effects would.
    </>
  );
}

function Charts({ view }: { view: InteractionsView }): ReactElement {
  const { summary, row, singles } = view;
  const [map, ring, bars] = useMemo(() => [heatMap(view), network(view), strongestBars(view)], [view]);
  const legend = (
    <>
      <span>
        <span className="swatch raises" />
        higher together
      </span>
      <span>
        <span className="swatch lowers" />
        lower together
      </span>
      <span>
        <span className="swatch blank" />
        {summary.exact ? 'none' : 'within noise'}
      </span>
    </>
  );
  return (
    <>
      <ChartCard
        name={`pairs-row-${row}`}
        title="Every pair"
        summary="Heat map of pair interactions"
        figure={map}
        legend={legend}
      >
        {singles.length < summary.features.length && (
          <p className="hint">
            The {singles.length} of {summary.features.length} features in the strongest pairs.
          </p>
        )}
      </ChartCard>
      <ChartCard
        name={`network-row-${row}`}
        title="Network"
        summary="Features joined by their pair interactions"
        figure={ring}
      >
        <p className="hint">
          A disc&apos;s size shows the feature&apos;s own value, and a line&apos;s width the pair&apos;s.
          Their colours give the sign{summary.exact ? '' : ', and a grey disc is within noise'}. Pairs under{' '}
          {100 * FAINTEST_EDGE}% of the strongest{summary.exact ? '' : ', or within noise,'} are left out.
        </p>
      </ChartCard>
      <ChartCard
        name={`strongest-row-${row}`}
        title="Strongest interactions"
        summary="The strongest subsets of features"
        figure={bars}
      >
        {!summary.exact && (
          <p className="hint">Whiskers are 95% intervals, and a pale bar is within noise.</p>
        )}
      </ChartCard>
    </>
  );
}
