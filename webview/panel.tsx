import { type ReactElement, useState } from 'react';
import { scaleSchema } from '../src/protocol/options';
import type { StudyState } from '../src/protocol/views';
import { Select } from './components/controls';
import { Tabs } from './components/tabs';
import { fileName, send, setOption, useStudy } from './host';
import { mount } from './mount';
import './styles/results.css';
import './styles/panel.css';
import { ManyRows } from './views/overview';
import { Row } from './views/row';
import { RowTable } from './views/row-table';
import { Setup } from './views/setup';

const TABS = ['This row', 'Many rows', 'Predictions', 'Setup'] as const;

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
        {tab === 'This row' && <Row state={state} remedy={remedy} />}
        {tab === 'Many rows' && <ManyRows state={state} remedy={remedy} openRow={openRow} />}
        {tab === 'Predictions' && <RowTable state={state} remedy={remedy} openRow={openRow} />}
        {tab === 'Setup' && <Setup state={state} />}
      </main>
    </>
  );
}

function Title({ state }: { state: StudyState }): ReactElement {
  const { model, data, options } = state.info.study;
  const { outputs = [], task } = state.inspect.value ?? {};
  const isClassifier = task === 'classification';
  // A choice left over from another model stays in sight, so that it can be cleared.
  const isStray = options.class !== undefined && !outputs.includes(options.class);
  return (
    <div className="title">
      <h1>
        {fileName(model)} <span className="muted">on</span> {fileName(data)}
      </h1>
      {(outputs.length > 1 || isStray) && (
        <label>
          {isClassifier ? 'Class' : 'Output'}
          <Select
            label={isClassifier ? 'Class' : 'Output'}
            value={options.class ?? outputs.at(-1)}
            choices={outputs}
            onChange={(name) => setOption('class', name === outputs.at(-1) ? undefined : name)}
          />
        </label>
      )}
      {(isClassifier || options.scale === 'logit') && (
        <label>
          Scale
          <Select
            label="Scale"
            value={options.scale ?? state.row.value?.summary.scale ?? 'output'}
            choices={scaleSchema.options}
            titleOf={(scale) => (scale === 'output' && isClassifier ? 'probability' : scale)}
            onChange={(scale) => setOption('scale', scale)}
          />
        </label>
      )}
    </div>
  );
}

mount(<Panel />);
