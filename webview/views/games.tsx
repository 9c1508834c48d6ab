import { type ReactElement, type ReactNode, useMemo } from 'react';
import type { GamesResult } from '../../src/protocol/results/causal';
import { byMagnitude, describeMethod, quantityName } from '../../src/protocol/wording/describe';
import { choiceFor } from '../../src/protocol/options/game-choices';
import type { StudyState } from '../../src/protocol/messages/views';
import { colourIndex, gameBars } from '../charts/games';
import { useTheme } from '../charts/theme';
import { Activity } from '../components/activity';
import { FirstLook, Warnings } from '../components/assumptions';
import { ChartCard } from '../components/chart-card';
import { Notice } from '../components/controls';
import { RowPicker } from '../components/row-picker';
import { send } from '../host';

/** One row in every game, side by side. */
export function Games({ state, remedy }: { state: StudyState; remedy: ReactNode }): ReactElement {
  return (
    <>
      <RowPicker state={state} />
      <Activity name="games" state={state.games} doing="Playing each game" remedy={remedy}>
        {(result) => <Comparison result={result} state={state} />}
      </Activity>
    </>
  );
}

function Comparison({ result, state }: { result: GamesResult; state: StudyState }): ReactElement {
  const { games, indirect, row } = result;
  const { target, graph } = state.info.study;
  const { series } = useTheme();
  const unit = quantityName(games[0].summary!, target);
  const figure = useMemo(() => gameBars(result, unit), [result, unit]);
  const swatch = (key: string): ReactElement => (
    <span className="swatch" style={{ background: series[colourIndex(key)] }} />
  );
  return (
    <>
      <Verdict result={result} />
      <FirstLook warnings={result.warnings} />
      {indirect.map(({ feature, games: keys }) => (
        <Notice key={feature} kind="info">
          The model never reads <strong>{feature}</strong>, yet it earns credit through other features (
          {keys.map((key) => choiceFor(key).title).join(', ')}).
        </Notice>
      ))}
      <ChartCard
        name={`games-row-${row}`}
        title="The games side by side"
        summary={`Attributions of the ${unit} in each game`}
        figure={figure}
        legend={games
          .filter(({ explanation }) => explanation)
          .map(({ key }) => (
            <span key={key}>
              {swatch(key)}
              {choiceFor(key).title}
            </span>
          ))}
      />
      <dl className="games">
        {games.map(({ key, summary, problem }) => (
          <div key={key}>
            <dt>
              {swatch(key)}
              {choiceFor(key).title}
            </dt>
            <dd>
              {choiceFor(key).meaning}{' '}
              <span className="muted">{summary && `${describeMethod(summary)}.`}</span>
              {problem && <Notice kind="warning">{problem}</Notice>}
            </dd>
          </div>
        ))}
      </dl>
      {graph === undefined && (
        <p className="hint actions">
          <span>A causal graph adds asymmetric, causal and do-Shapley values.</span>
          <button onClick={() => send({ type: 'drawGraph' })}>Draw a graph</button>
        </p>
      )}
      {state.games.status === 'done' && (
        <Warnings warnings={result.warnings.filter((warning) => !warning.includes('did not converge'))} />
      )}
    </>
  );
}

function Verdict({ result: { features, games } }: { result: GamesResult }): ReactElement {
  const played = games.flatMap(({ explanation }) => (explanation ? [explanation.values] : []));
  const leaders = [...new Set(played.map((values) => features[byMagnitude(values)[0]]))];
  const spreads = features.map(
    (_, at) =>
      Math.max(...played.map((values) => values[at])) - Math.min(...played.map((values) => values[at])),
  );
  const chip = (name: string): ReactElement => (
    <span className="feature" key={name}>
      {name}
    </span>
  );
  return (
    <p className="headline">
      {leaders.length === 1 ? (
        <>{chip(leaders[0])} leads in every game.</>
      ) : (
        <>
          Which feature leads depends on the game:{' '}
          {leaders.flatMap((name, at) => (at > 0 ? [' or ', chip(name)] : chip(name)))}.
        </>
      )}{' '}
      {played.length > 1 && <>They differ most on {chip(features[byMagnitude(spreads)[0]])}.</>}
    </p>
  );
}
