import type { ReactElement } from 'react';
import { GAME_CHOICES } from '../../src/protocol/options/game-choices';
import type { GraphStudy } from '../../src/protocol/messages/graph-view';
import { Icon, IconButton, Notice, Select } from '../components/controls';
import { RowStepper } from '../components/row-picker';
import { formatOf } from './faces';
import { type Editor, send, useEditor } from './use-editor';

const GAME_KEYS = GAME_CHOICES.map(({ key }) => key);
const CHANGE_MEANING =
  'Each node shows its share of the change: what comes of that column following its causes differently. The intervals hold together.';
const gameTitle = (key: string): string => GAME_CHOICES.find((game) => game.key === key)?.title ?? key;

export function pictureCaption({ study, tints }: Editor): string {
  if (!study || !tints?.quantity || tints.nodes.length === 0) return '';
  const caveat = tints.status === 'done' ? '' : ' (not final)';
  if (study.showsChange)
    return `Each mechanism's share of the change in the ${tints.quantity}, from ${study.data} to ${study.new}${caveat}`;
  return `${gameTitle(study.game)} attributions to the ${tints.quantity}, row ${study.row} of ${study.data}${caveat}`;
}

/** Under the graph: what its colours and numbers are of. */
export function Caption(): ReactElement {
  const { study, tints } = useEditor();
  if (!study)
    return (
      <footer className="caption unlinked">
        <p className="hint">Choose data and a model to see on each node what it adds to a prediction.</p>
        <button onClick={() => send({ type: 'chooseData' })}>Choose data…</button>
      </footer>
    );
  if (!study.hasModel && !study.showsChange)
    return (
      <footer className="caption unlinked">
        <p className="hint">
          Choose a model or new data for {study.data} in Setup to see numbers on the nodes.
        </p>
      </footer>
    );
  const meaning = study.showsChange
    ? CHANGE_MEANING
    : GAME_CHOICES.find(({ key }) => key === study.game)?.meaning;
  const isStopped = tints?.status === 'failed' || tints?.status === 'cancelled';
  return (
    <footer className="caption" data-status={tints?.status}>
      {study.showsChange ? <ChangeTitle study={study} /> : <Pickers study={study} />}
      {isStopped ? (
        <Notice kind={tints.status === 'failed' ? 'error' : 'info'}>
          {tints.message ?? 'The explanation was cancelled.'}{' '}
          <button className="link" onClick={() => send({ type: 'explainAgain' })}>
            Run again
          </button>
        </Notice>
      ) : (
        <>
          <Quantity />
          <p className="hint meaning">{meaning}</p>
        </>
      )}
    </footer>
  );
}

function ChangeTitle({ study }: { study: GraphStudy }): ReactElement {
  return (
    <div className="pickers">
      <span className="source">
        The change from {study.data} to {study.new}
      </span>
      {study.hasModel && (
        <button className="link" onClick={() => send({ type: 'showChange', isShown: false })}>
          Show a row
        </button>
      )}
    </div>
  );
}

function Pickers({ study }: { study: GraphStudy }): ReactElement {
  const { row, rowCount, data, game } = study;

  return (
    <div className="pickers">
      <RowStepper row={row} rowCount={rowCount} />
      <span className="muted source" title={data}>
        of {data}
      </span>
      {study.new !== undefined && (
        <IconButton
          icon="git-compare"
          label={`Show the change to ${study.new}`}
          onClick={() => send({ type: 'showChange', isShown: true })}
        />
      )}
      <label>
        Game
        <Select
          label="Game"
          value={game}
          choices={GAME_KEYS}
          titleOf={gameTitle}
          onChange={(key) => key !== undefined && send({ type: 'setGame', key })}
        />
      </label>
    </div>
  );
}

function Quantity(): ReactElement {
  const { study, tints } = useEditor();
  const { quantity, baseline, prediction, status } = tints ?? {};
  const format = formatOf(tints);
  if (quantity === undefined)
    return (
      <p className="quantity muted">
        {status === 'running' && (
          <>
            <Icon name="loading codicon-modifier-spin" /> Explaining{' '}
            {study?.showsChange ? 'the change' : 'this row'}
          </>
        )}
      </p>
    );
  return (
    <p className="quantity">
      <span className="legend">
        lowers <span className="ramp" /> raises
      </span>
      <span className="what" title={quantity}>
        the {quantity}
      </span>
      {baseline !== undefined && prediction !== undefined && (
        <span
          className="span"
          title={
            study?.showsChange
              ? 'From the old value to the new'
              : "From the baseline to this row's prediction"
          }
        >
          <span className="muted">{format(baseline)} →</span> <b>{format(prediction)}</b>
        </span>
      )}
    </p>
  );
}
