import { type ReactElement, useEffect, useState } from 'react';
import { type PiecesKind, piecesKindOf } from '../src/protocol/study/pieces-sources';
import { MODEL_TABS, ROW_TABS, type StudyState, type Tab } from '../src/protocol/messages/views';
import { Tabs } from './components/tabs';
import { remember, send, useStudy } from './host';
import { mount } from './mount';
import './styles/results.css';
import './styles/panel.css';
import { Title } from './views/title';
import { VIEWS } from './views/views';

const TABS: Tab[][] = [[...MODEL_TABS], [...ROW_TABS, 'Setup']];
const TABS_WITHOUT_MODEL: Tab[][] = [['Features', 'Drift', 'Data', 'Setup']];
const TABS_OF_PIECES: Record<PiecesKind, Tab[][]> = {
  image: [['Image', 'Acquire', 'Setup']],
  text: [['Text', 'Setup']],
};

function Panel(): ReactElement | null {
  const state = useStudy()?.state;
  return state ? <Results state={state} /> : null;
}

function Results({ state }: { state: StudyState }): ReactElement {
  const { study, spotlight, file, row } = state.info;
  const [place, setPlace] = useState<{ tab: Tab; subject?: string }>(
    spotlight ?? { tab: study.target === undefined ? 'This row' : 'Overview' },
  );
  useEffect(() => spotlight && setPlace(spotlight), [spotlight?.serial]);

  const kind = piecesKindOf(study);
  const groups = kind ? TABS_OF_PIECES[kind] : study.model === undefined ? TABS_WITHOUT_MODEL : TABS;
  const tab = groups.flat().includes(place.tab) ? place.tab : kind ? groups[0][0] : 'Setup';
  useEffect(() => remember({ data: study.data, file, row, tab }), [study.data, file, row, tab]);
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
        <Title state={state} tab={tab} />
        <Tabs groups={groups} current={tab} onChange={openTab} />
      </header>
      <div role="tabpanel" aria-label={tab} key={tab}>
        <View state={state} remedy={remedy} subject={place.subject} openRow={openRow} openTab={openTab} />
      </div>
    </>
  );
}

mount(<Panel />);
