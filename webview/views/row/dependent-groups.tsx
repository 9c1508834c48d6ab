import { type ReactElement, useMemo, useState } from 'react';
import type { GroupsResult } from '../../../src/protocol/results/causal';
import type { StudyState } from '../../../src/protocol/messages/views';
import { waterfall, type WaterfallData } from '../../charts/waterfall';
import { Activity } from '../../components/activity';
import { Badge } from '../../components/badge';
import { ChartCard } from '../../components/chart-card';
import { PlainTable } from '../../components/plain-table';
import { useNarrow } from '../../components/use-narrow';
import { setOption } from '../../host';

/** Suggested groups of dependent features, and the row's waterfall with each group summed. */
export function DependentGroups({ state, data }: { state: StudyState; data: WaterfallData }): ReactElement {
  const [isOpen, setIsOpen] = useState(false);
  return (
    <details className="live" onToggle={({ currentTarget }) => setIsOpen(currentTarget.open)}>
      <summary>Features that depend on each other</summary>
      {isOpen && (
        <Activity name="groups" state={state.groups} doing="Measuring dependence">
          {({ groups }) => <Summed groups={groups} data={data} taken={state.info.study.groups ?? {}} />}
        </Activity>
      )}
    </details>
  );
}

function Summed({
  groups,
  data,
  taken,
}: {
  groups: GroupsResult['groups'];
  data: WaterfallData;
  taken: Record<string, string[]>;
}): ReactElement {
  const isNarrow = useNarrow();
  const sums = useMemo(() => summed(data, groups), [data, groups]);
  const figure = useMemo(() => waterfall(sums, Infinity, isNarrow), [sums, isNarrow]);
  if (groups.length === 0) return <p className="hint">No features depend on each other closely enough.</p>;

  const play = (members: string[]): void => {
    const others = Object.entries(taken).filter(([name]) => !members.includes(name));
    const columns = members.flatMap((member) => (Object.hasOwn(taken, member) ? taken[member] : member));
    setOption('groups', Object.fromEntries([...others, [members.join(' + '), columns]]));
  };
  const rows = groups.map(({ features, height }) => [
    <span className="wrap">{features.join(', ')}</span>,
    (1 - height).toFixed(2),
    <button className="link" onClick={() => play(features)}>
      Play as one
    </button>,
  ]);
  return (
    <>
      <PlainTable header={['Suggested group', 'Weakest τ', '']} rows={rows} alignment="lrr" />
      <ChartCard
        name={`grouped-row-${data.explanation.row}`}
        title="With each group summed"
        summary="Waterfall with summed groups"
        figure={figure}
        legend={<Badge explanation={sums.explanation} features={sums.features} />}
      >
        <p className="hint">A sum is not what the group would get if it were played as one feature.</p>
      </ChartCard>
    </>
  );
}

function summed(
  { explanation, features, cells, unit }: WaterfallData,
  groups: GroupsResult['groups'],
): WaterfallData {
  const teamOf = (name: string): string[] =>
    groups.find((group) => group.features.includes(name))?.features ?? [name];
  const teams = [...new Set(features.map(teamOf))].map((team) =>
    team.map((name) => features.indexOf(name)).filter((at) => at >= 0),
  );
  const add = (numbers: number[]): number[] =>
    teams.map((team) => team.reduce((total, at) => total + numbers[at], 0));
  return {
    unit,
    features: teams.map((team) => team.map((at) => features[at]).join(' + ')),
    cells: teams.map((team) => (team.length === 1 ? cells[team[0]] : '')),
    // The sum of standard errors bounds that of the sum.
    explanation: {
      ...explanation,
      values: add(explanation.values),
      standardErrors: add(explanation.standardErrors),
    },
  };
}
