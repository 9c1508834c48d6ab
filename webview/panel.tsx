import { type ReactElement, useState } from 'react';
import { Tabs } from './components/tabs';
import { send, useStudy } from './host';
import { mount } from './mount';
import './styles/results.css';
import './styles/panel.css';
import { Games } from './views/games';
import { ManyRows } from './views/many-rows';
import { Row } from './views/row';
import { RowTable } from './views/row-table';
import { Setup } from './views/setup';
import { Trust } from './views/trust';
import { Interactions } from './views/interactions';
import { Title } from './views/title';

const TABS = ['This row', 'Many rows', 'Trust', 'Interactions', 'Games', 'Predictions', 'Setup'] as const;

function Panel(): ReactElement | null {
  const state = useStudy()?.state;
  const [tab, setTab] = useState<(typeof TABS)[number]>('This row');
  if (!state) return null;

  const openRow = (row: number): void => {
    send({ type: 'selectRow', row });
    setTab('This row');
  };
  const remedy = (
    <button className="secondary" onClick={() => setTab('Setup')}>
      Open Setup
    </button>
  );
  return (
    <>
      <header className="top">
        <Title state={state} />
        <Tabs names={TABS} current={tab} onChange={setTab} />
      </header>
      <main role="tabpanel" aria-label={tab} key={tab}>
        {tab === 'This row' && <Row state={state} remedy={remedy} isInPanel />}
        {tab === 'Many rows' && <ManyRows state={state} remedy={remedy} openRow={openRow} />}
        {tab === 'Predictions' && <RowTable state={state} remedy={remedy} openRow={openRow} />}
        {tab === 'Games' && <Games state={state} remedy={remedy} />}
        {tab === 'Trust' && <Trust state={state} remedy={remedy} />}
        {tab === 'Interactions' && <Interactions state={state} remedy={remedy} />}
        {tab === 'Setup' && <Setup state={state} />}
      </main>
    </>
  );
}

mount(<Panel />);
