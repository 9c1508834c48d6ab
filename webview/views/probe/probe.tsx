import { type ReactElement, useRef, useState } from 'react';
import type { Edit } from '../../../src/protocol/results/probe';
import { Activity } from '../../components/activity';
import { RowPicker } from '../../components/row-picker';
import { send } from '../../host';
import '../../styles/probe.css';
import type { TabProps } from '../tab';
import { Counterfactuals } from './counterfactuals';
import { Dependence } from './dependence';
import { WhatIf } from './what-if';

/** How the chosen row's prediction answers to other values. */
export function Probe({ state, remedy, subject }: TabProps): ReactElement {
  const { row } = state.info;
  const result = state.whatIf.value;
  const top = useRef<HTMLElement>(null);
  // The last wish may be ahead of its result. When the tab has just opened, only the result knows of it.
  const [wish, setWish] = useState<{ row: number; edits: Edit[] }>();
  const answered = (result?.editable ?? []).flatMap(({ name, text }) =>
    text === undefined ? [] : { feature: name, text },
  );
  const latest = wish ?? { row: result?.row, edits: answered };
  const edits = latest.row === row ? latest.edits : [];
  const setEdits = (next: Edit[]): void => {
    setWish({ row, edits: next });
    send({ type: 'ask', activity: 'whatIf', wish: { row, edits: next } });
  };
  const tryEdits = (next: Edit[]): void => {
    setEdits(next);
    top.current?.scrollIntoView();
  };
  return (
    <div className="probe">
      <RowPicker state={state} />
      <section aria-label="What if" ref={top}>
        <header>
          <h2>What if the values were different?</h2>
          <button
            className="secondary"
            disabled={edits.length === 0 && state.whatIf.status !== 'failed'}
            onClick={() => setEdits([])}
          >
            Reset
          </button>
        </header>
        <Activity name="whatIf" state={state.whatIf} doing={`Explaining row ${row}`} remedy={remedy}>
          {(view) => <WhatIf view={view} study={state.info.study} edits={edits} onEdit={setEdits} />}
        </Activity>
      </section>
      <Counterfactuals state={state} remedy={remedy} onTry={tryEdits} />
      <Dependence state={state} remedy={remedy} subject={subject} />
    </div>
  );
}
