import { type ReactElement, useMemo } from 'react';
import { withChangeTables } from '../../../src/protocol/study/change-tables';
import { type DriftCauses, type DriftResult, hasCauses } from '../../../src/protocol/results/drift';
import { describeChange, describeMoved, driftFacts } from '../../../src/protocol/wording/drift';
import { changeWaterfall, MOST_COLUMNS, movedBars } from '../../charts/drift';
import { Activity } from '../../components/activity';
import { Facts, Warnings } from '../../components/assumptions';
import { ChartCard } from '../../components/chart-card';
import { Icon } from '../../components/controls';
import { FileChoice } from '../../components/file-choice';
import { TargetChoice } from '../../components/option-inputs';
import { useNarrow } from '../../components/use-narrow';
import { fileName, send } from '../../host';
import '../../styles/drift.css';
import type { TabProps } from '../tab';
import { DriftChoices } from './choices';

/** Why results changed between the data and new data. */
export function Drift({ state, remedy }: TabProps): ReactElement {
  const study = withChangeTables(state.info.study);
  if (study.new === undefined)
    return (
      <div className="drift-empty">
        <Icon name="git-compare" />
        <p className="headline">Why did results change?</p>
        <p className="hint">
          Compare {fileName(study.data)} with a newer table of the same columns, to see which columns moved
          and which of them caused the change.
        </p>
        <FileChoice name="new" unset="Choose the new data…" />
      </div>
    );
  const needsTarget =
    study.target === undefined &&
    (study.model === undefined || (study.options.driftOutcome ?? 'prediction') !== 'prediction');
  return (
    <>
      <DriftChoices state={state} />
      {needsTarget ? (
        <div className="drift-empty">
          <p className="headline">Which column holds the labels?</p>
          <TargetChoice state={state} />
        </div>
      ) : (
        <Activity name="drift" state={state.drift} doing="Mixing old and new mechanisms" remedy={remedy}>
          {(result) => <Change result={result} />}
        </Activity>
      )}
    </>
  );
}

function Change({ result }: { result: DriftResult }): ReactElement {
  return (
    <>
      {hasCauses(result) && <p className="headline">{describeChange(result)}</p>}
      <Moved result={result} />
      {hasCauses(result) && <Causes result={result} />}
    </>
  );
}

function Moved({ result }: { result: DriftResult }): ReactElement {
  const isNarrow = useNarrow();
  const figure = useMemo(() => movedBars(result.columns, isNarrow), [result, isNarrow]);
  const count = result.columns.filter(({ moved }) => moved).length;
  const summary = describeMoved(result);
  if (count === 0) return <p className="hint">{summary}</p>;
  return (
    <ChartCard name="moved-columns" title="Which columns moved" summary={summary} figure={figure}>
      <p className="hint">
        {summary} {count > MOST_COLUMNS && 'The table has them all.'}
      </p>
    </ChartCard>
  );
}

function Causes({ result }: { result: DriftCauses }): ReactElement {
  const isNarrow = useNarrow();
  const figure = useMemo(() => changeWaterfall(result, isNarrow), [result, isNarrow]);
  return (
    <>
      <ChartCard
        name="change"
        title="Which mechanisms caused the change"
        summary={describeChange(result)}
        figure={figure}
      >
        <p className="hint">
          A column's mechanism is how it follows from its causes. Grey shares could be sampling noise.{' '}
          <button className="link live" onClick={() => send({ type: 'drawGraph' })}>
            {result.graph === undefined ? 'Draw a graph' : 'Open the graph'}
          </button>
        </p>
      </ChartCard>
      <footer>
        <Warnings warnings={result.warnings} />
        <Facts facts={driftFacts(result)} />
      </footer>
    </>
  );
}
