import { type ReactElement, type ReactNode, useMemo } from 'react';
import type { PlayerValues } from '../../../src/protocol/results/rule-values';
import { describeStanding } from '../../../src/protocol/wording/rule-values';
import type { StudyState } from '../../../src/protocol/messages/views';
import { MOST_BARS, playerBars } from '../../charts/players';
import { ChartCard } from '../../components/chart-card';
import { Icon } from '../../components/controls';
import { FileChoice } from '../../components/file-choice';
import { TargetChoice } from '../../components/option-inputs';
import { PlainTable } from '../../components/plain-table';
import { fileName } from '../../host';
import '../../styles/rules.css';

/* What the views of rules and of clients have in common. */

export function Invitation({
  icon,
  question,
  children,
}: {
  icon: string;
  question: string;
  children: ReactNode;
}): ReactElement {
  return (
    <div className="invitation">
      <Icon name={icon} />
      <p className="headline">{question}</p>
      {children}
    </div>
  );
}

export function TargetInvitation({ state }: { state: StudyState }): ReactElement {
  return (
    <Invitation icon="target" question="Which column holds the labels?">
      <TargetChoice state={state} />
    </Invitation>
  );
}

export function ValidationChoice({ state }: { state: StudyState }): ReactElement {
  const { validation, train, data, clientModels } = state.info.study;
  const unset = train === undefined && !clientModels ? 'held-out rows' : fileName(data);
  return (
    <span className="chosen-file">
      <span className="muted">Validation</span>
      <FileChoice name="validation" file={validation} unset={unset} />
    </span>
  );
}

/** The verdict in a sentence, and the values with their intervals. */
export function Standing({
  result,
  noun,
  unit,
}: {
  result: PlayerValues;
  noun: 'Rule' | 'Client';
  unit: string;
}): ReactElement {
  const figure = useMemo(() => playerBars(result, noun, unit), [result, noun, unit]);
  const lower = noun.toLowerCase();
  const summary = describeStanding(result, lower);
  return (
    <>
      <p className="headline">{summary}</p>
      <ChartCard
        name={`${lower}-values`}
        title={`What each ${lower} is worth`}
        summary={summary}
        figure={figure}
      >
        <p className="hint">
          Whiskers are 95% intervals, and pale bars could be noise.{' '}
          {result.players.length > MOST_BARS &&
            `These are the best and the worst; the table has all ${result.players.length}.`}
        </p>
      </ChartCard>
    </>
  );
}

/** A table of names and numbers that opens on a click. */
export function FoldedTable({
  title,
  header,
  rows,
}: {
  title: string;
  header: string[];
  rows: string[][];
}): ReactElement {
  return (
    <details className="folded-table">
      <summary>{title}</summary>
      <PlainTable header={header} rows={rows} alignment={'l'.padEnd(header.length, 'r')} />
    </details>
  );
}
