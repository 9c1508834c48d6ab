import { type ReactElement, useMemo, useState } from 'react';
import { numberFormat } from '../../../src/protocol/wording/describe';
import type { RuleValuesResult, ScoredRow, Trace } from '../../../src/protocol/results/rule-values';
import { describeEvidence, describeTrace, votesOf } from '../../../src/protocol/wording/rule-values';
import { countOf } from '../../../src/protocol/words';
import { playerBars } from '../../charts/players';
import { ChartCard } from '../../components/chart-card';
import { IconButton, Select } from '../../components/controls';
import { PlainTable } from '../../components/plain-table';
import { send } from '../../host';

/** A longer list is of no use to choose from. */
const MOST_LISTED = 500;

/** Row-by-rule scores of the rows that do most harm. */
export function WorstVotes({ result }: { result: RuleValuesResult }): ReactElement {
  const { worstRows, players } = result;
  const save = (): void => {
    const rows = worstRows.map(({ row, total, scores }) => [row, total, ...scores]);
    send({
      type: 'saveChart',
      name: 'vote-scores',
      content: { format: 'csv', header: ['row', 'score', ...players], rows },
    });
  };
  return (
    <section className="card worst-votes">
      <header>
        <h2>Training rows whose votes hurt most</h2>
        {worstRows.length > 0 && <IconButton icon="desktop-download" label="Save as CSV" onClick={save} />}
      </header>
      {worstRows.length > 0 && <VoteTable rows={worstRows} players={players} />}
      <p className="hint">{describeEvidence(result)}</p>
    </section>
  );
}

/** From a wrong prediction to the rules and the training rows behind it. */
export function Mistakes({ result: { mistakes, players } }: { result: RuleValuesResult }): ReactElement {
  const { predictor, rows, traces } = mistakes;
  const [chosen, setChosen] = useState<number>();
  const trace = traces.find(({ row }) => row === chosen) ?? traces.at(0);
  if (!trace) return <p className="hint">No validation row is predicted wrongly by {predictor}.</p>;
  const choose = (row: number): void => {
    setChosen(row);
    if (!traces.some((own) => own.row === row)) send({ type: 'ask', activity: 'ruleValues', wish: row });
  };
  return (
    <TraceCard trace={trace} players={players}>
      <label className="live mistake-choice">
        <span className="muted">
          {countOf(rows.length, 'wrong prediction')} of {predictor}:
        </span>
        <Select
          label="Validation row"
          value={String(trace.row)}
          choices={rows.slice(0, MOST_LISTED).map(String)}
          titleOf={(row) => `row ${row}`}
          onChange={(row) => choose(Number(row))}
        />
      </label>
    </TraceCard>
  );
}

function TraceCard({
  trace,
  players,
  children,
}: {
  trace: Trace;
  players: string[];
  children: ReactElement;
}): ReactElement {
  const figure = useMemo(() => {
    const voters = [...players.keys()].filter((rule) =>
      trace.neighbours.some(({ votes }) => votes[rule] !== null),
    );
    const values = voters.map((rule) => trace.values[rule]);
    const names = voters.map((rule) => players[rule]);
    return playerBars(
      { players: names, values, standardErrors: values.map(() => 0) },
      'Rule',
      `added to the chance of ${trace.label}`,
    );
  }, [trace, players]);
  const summary = describeTrace(trace, players);
  return (
    <ChartCard
      name="rule-trace"
      title="The rules behind a wrong prediction"
      summary={summary}
      figure={figure}
      legend={children}
    >
      <p className="finding">{summary} These are its nearest training rows:</p>
      <VoteTable rows={trace.neighbours} players={players} />
    </ChartCard>
  );
}

function VoteTable({ rows, players }: { rows: ScoredRow[]; players: string[] }): ReactElement {
  const format = numberFormat(Math.max(...rows.map(({ total }) => Math.abs(total))), 2);
  const cells = rows.map((scored) => [
    <button
      className="link"
      title="Show its line"
      onClick={() => send({ type: 'showTrainingRow', row: scored.row })}
    >
      {scored.row}
    </button>,
    format(scored.total, true),
    <span className="votes">
      {votesOf(scored, players).map(({ text, score }) => (
        <span key={text} className={`feature ${score < 0 ? 'raises' : 'lowers'}`}>
          {text} <span className="muted">{format(score, true)}</span>
        </span>
      ))}
    </span>,
  ]);
  return <PlainTable header={['Row', 'Score', 'Votes']} rows={cells} alignment="rrl" />;
}
