import { type ReactElement, useEffect, useState } from 'react';
import { MODEL_TABS, ROW_TABS, type StudyState, type Tab } from '../src/protocol/views';
import { Tabs } from './components/tabs';
import { send, useStudy } from './host';
import { mount } from './mount';
import './styles/results.css';
import './styles/panel.css';
import { Drift } from './views/drift/drift';
import { Features } from './views/features/features';
import { Games } from './views/games';
import { Interactions } from './views/interactions';
import { ManyRows } from './views/many-rows';
import { Overview } from './views/overview/overview';
import { Compare } from './views/probe/compare';
import { Probe } from './views/probe/probe';
import { Row } from './views/row';
import { RowTable } from './views/row-table';
import { Setup } from './views/setup';
import type { TabProps } from './views/tab';
import { Title } from './views/title';
import { Trust } from './views/trust';

const VIEWS: Record<Tab, (props: TabProps) => ReactElement> = {
  Overview,
  Features,
  'Many rows': ManyRows,
  Predictions: RowTable,
  Drift,
  Compare,
  'This row': (props) => <Row {...props} isInPanel />,
  Probe,
  Trust,
  Interactions,
  Games,
  Setup,
};

const TABS: Tab[][] = [[...MODEL_TABS], [...ROW_TABS, 'Setup']];
const TABS_WITHOUT_MODEL: Tab[][] = [['Features', 'Drift', 'Setup']];

function Panel(): ReactElement | null {
  const state = useStudy()?.state;
  return state ? <Results state={state} /> : null;
}

function Results({ state }: { state: StudyState }): ReactElement {
  const { study, spotlight } = state.info;
  const [place, setPlace] = useState<{ tab: Tab; subject?: string }>(spotlight ?? { tab: 'This row' });
  useEffect(() => spotlight && setPlace(spotlight), [spotlight?.serial]);

  const groups = study.model === undefined ? TABS_WITHOUT_MODEL : TABS;
  const tab = groups.flat().includes(place.tab) ? place.tab : 'Setup';
  const openTab = (tab: Tab, subject?: string): void => setPlace({ tab, subject });
  const openRow = (row: number): void => {
    send({ type: 'selectRow', row });
    openTab('This row');
  };
  const remedy = (
    <button className="secondary" onClick={() => openTab('Setup')}>
      Open Setup
    </button>
  );
  const View = VIEWS[tab];
  return (
    <>
      <header className="top">
        <Title state={state} />
        <Tabs groups={groups} current={tab} onChange={openTab} />
      </header>
      <main role="tabpanel" aria-label={tab} key={tab}>
        <View state={state} remedy={remedy} subject={place.subject} openRow={openRow} openTab={openTab} />
      </main>
    </>
  );
}

mount(<Panel />);
