import { type ReactElement, useEffect, useState } from 'react';
import { csvLine } from '../src/protocol/csv-text';
import { fromLosslessJson } from '../src/protocol/lossless';
import { type ReportResult, SECTION_NAMES, type SectionName } from '../src/protocol/results/report';
import type { ChartContent } from '../src/protocol/messages/requests';
import {
  activitySchema,
  type FromStudyView,
  type StudyState,
  type Tab,
} from '../src/protocol/messages/views';
import { Warnings } from './components/assumptions';
import { mount } from './mount';
import './styles/results.css';
import './styles/panel.css';
import './styles/report.css';
import { VIEWS } from './views/views';

/** A saved report: the panel's views, one below the other, with no editor behind them. */

const TABS: Record<SectionName, Tab> = {
  audit: 'Overview',
  importance: 'Features',
  manyRows: 'Many rows',
  drift: 'Drift',
  comparison: 'Compare',
  row: 'This row',
  trust: 'Trust',
  interactions: 'Interactions',
  games: 'Games',
};

const result = fromLosslessJson(document.getElementById('results')!.textContent) as ReportResult;
const { study, row, sections, inspection, warnings } = result;
const values: Record<string, unknown> = { ...sections, inspect: inspection };
const state = {
  info: { study, row, hasChanges: false, isDataEdited: false },
  ...Object.fromEntries(
    activitySchema.options.map((name) => [
      name,
      { status: values[name] ? 'done' : 'idle', value: values[name] },
    ]),
  ),
} as StudyState;
const tabs = SECTION_NAMES.filter((name) => sections[name]).map((name) => TABS[name]);
const titleOf = (tab: Tab): string => (tab === 'This row' ? `Row ${row}` : tab);

function Report(): ReactElement {
  const [refusals, setRefusals] = useState(0);
  const refuse = (): void => setRefusals((count) => count + 1);
  useEffect(() => {
    addEventListener('sent', (event) => {
      const message = (event as CustomEvent<FromStudyView>).detail;
      if (message.type === 'saveChart') download(message.name, message.content);
      else if (message.type !== 'run') refuse();
    });
  }, []);
  const openTab = (tab: Tab): void =>
    tabs.includes(tab) ? document.getElementById(tab)?.scrollIntoView() : refuse();
  const openRow = (wanted: number): void => (wanted === row ? openTab('This row') : refuse());

  return (
    <>
      <header className="top">
        <h1>{document.title}</h1>
        <nav>
          {tabs.map((tab) => (
            <a key={tab} href={`#${tab}`}>
              {titleOf(tab)}
            </a>
          ))}
        </nav>
      </header>
      <Warnings warnings={warnings} />
      {tabs.map((tab) => {
        const View = VIEWS[tab];
        return (
          <section key={tab} id={tab} className="part">
            <h1>{titleOf(tab)}</h1>
            <View state={state} remedy={null} openRow={openRow} openTab={openTab} />
          </section>
        );
      })}
      {refusals > 0 && (
        <p key={refusals} className="refusal" role="status">
          This is a saved report. Open the study in Attrix to go further.
        </p>
      )}
    </>
  );
}

function download(name: string, content: ChartContent): void {
  const href =
    content.format === 'png'
      ? `data:image/png;base64,${content.base64}`
      : `data:text/csv,${encodeURIComponent('text' in content ? content.text : [content.header, ...content.rows].map((cells) => csvLine(cells)).join(''))}`;
  Object.assign(document.createElement('a'), { href, download: `${name}.${content.format}` }).click();
}

document.title = study.model === undefined ? study.data : `${study.model} on ${study.data}`;
mount(<Report />);
