import { type ReactElement, type ReactNode, useEffect, useRef, useState } from 'react';
import type {
  AcquisitionResult,
  Advice,
  Entry,
  NextFeatureView,
} from '../../../src/protocol/results/acquire';
import { adviceSentence, caseTable } from '../../../src/protocol/wording/acquire';
import type { StudyState } from '../../../src/protocol/messages/views';
import { Activity } from '../../components/activity';
import { Warnings } from '../../components/assumptions';
import { IconButton, Notice, Select } from '../../components/controls';
import { PlainTable } from '../../components/plain-table';
import { RowPicker } from '../../components/row-picker';
import { send } from '../../host';
import { Fields } from './fields';

interface Props {
  state: StudyState;
  remedy: ReactNode;
  result: AcquisitionResult;
  onTrain: () => void;
}

/** One case, measured a feature at a time. */
export function Walk({ state, remedy, result, onTrain }: Props): ReactElement {
  const { row } = state.info;
  const { value, status } = state.nextFeature;
  const entries = value?.row === row ? value.entries : [];
  const enter = (next: Entry[]): void =>
    send({ type: 'ask', activity: 'nextFeature', wish: { row, entries: next } });

  // The last answer may be from before the training. Each result is a reason to ask again, but only once.
  const asked = useRef<AcquisitionResult>(undefined);
  useEffect(() => {
    if (status !== 'done' || value?.advice || asked.current === result) return;
    asked.current = result;
    send({ type: 'run', activity: 'nextFeature' });
  }, [status, result]);

  return (
    <section aria-label="This case">
      <header>
        <h2>What should be measured next?</h2>
        <IconButton
          icon="discard"
          label="Undo"
          disabled={entries.length === 0}
          onClick={() => enter(entries.slice(0, -1))}
        />
        <IconButton
          icon="clear-all"
          label="Start over"
          disabled={entries.length === 0}
          onClick={() => enter([])}
        />
      </header>
      <RowPicker state={state} />
      <Activity name="nextFeature" state={state.nextFeature} doing="Choosing" remedy={remedy}>
        {(view) =>
          view.advice ? (
            <Step
              view={view}
              advice={view.advice}
              result={result}
              onEnter={(entry) => enter([...entries, entry])}
            />
          ) : (
            <Notice kind="info">
              <p>No policy is kept for these settings.</p>
              <div className="buttons">
                <button onClick={onTrain}>Train again</button>
              </div>
            </Notice>
          )
        }
      </Activity>
    </section>
  );
}

interface StepProps {
  view: NextFeatureView;
  advice: Advice;
  result: AcquisitionResult;
  onEnter: (entry: Entry) => void;
}

function Step({ view, advice, result, onEnter }: StepProps): ReactElement {
  const { row, forms, entries, problem } = view;
  const { next, steps } = advice;
  // Another feature than the one advised counts for this step only.
  const place = JSON.stringify([row, entries]);
  const [other, setOther] = useState<{ place: string; feature?: string }>();
  const wanted = (other?.place === place && other.feature) || next[0]?.feature;
  const form = forms.find(({ feature }) => feature === wanted) ?? forms.at(0);
  const advised = next.map(({ feature }) => feature);
  const { header, rows } = caseTable(advice, result);
  return (
    <>
      <p className="headline" data-row={row} data-known={steps.length} aria-live="polite">
        {adviceSentence(advice, result)}
      </p>
      {form && (
        <Fields form={form} place={place} row={row} onEnter={onEnter}>
          <Select
            label="Feature to fill in"
            value={form.feature}
            choices={[...new Set([...advised, ...forms.map(({ feature }) => feature)])]}
            onChange={(feature) => setOther({ place, feature })}
          />
        </Fields>
      )}
      {problem && <Notice kind="error">{problem}</Notice>}
      {next.length > 1 && <p className="hint">If that cannot be had: {advised.slice(1).join(', then ')}.</p>}
      {steps.length > 0 && <PlainTable header={header} rows={rows.toReversed()} alignment="llrrr" />}
      <Warnings warnings={view.warnings} />
      <p className="hint">
        These predictions come from the masked predictor, a new model, and not from {result.model}.
      </p>
    </>
  );
}
