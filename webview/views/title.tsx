import type { ReactElement } from 'react';
import { choiceOf, GAME_CHOICES, gameOf } from '../../src/protocol/options/game-choices';
import { type Scale, scaleSchema } from '../../src/protocol/options/options';
import { piecesKindOf } from '../../src/protocol/study/pieces-sources';
import type { StudyState, Tab } from '../../src/protocol/messages/views';
import { IconButton, Select } from '../components/controls';
import { fileName, send, setOption } from '../host';
import { PiecesPickers } from './pieces/pickers';

/** These tabs play no game of the header's choosing, and work on the model's output by default. */
const WITHOUT_GAME: Tab[] = ['Overview', 'Features', 'Predictions', 'Drift', 'Data'];

const LINK_SCALES = { output: 'prediction', logit: 'raw score' };

/** The panel's heading, with the choices that several tabs depend on. */
export function Title({ state, tab }: { state: StudyState; tab: Tab }): ReactElement {
  const { model, data, graph, options } = state.info.study;
  const kind = piecesKindOf(state.info.study);
  const { outputs = [], task, hasLink } = state.inspect.value ?? {};
  const isClassifier = task === 'classification';
  // A choice left over from another model stays in sight, so that it can be cleared.
  const isStray = options.class !== undefined && !outputs.includes(options.class);
  const game = choiceOf(gameOf(options, graph !== undefined));
  const games = GAME_CHOICES.filter(({ needsGraph }) => graph !== undefined || !needsGraph);
  const hasGame = !WITHOUT_GAME.includes(tab);
  const outputLabel = isClassifier ? 'Class' : 'Output';
  const heading = (
    <h1>
      {model !== undefined && (
        <>
          {fileName(model)} <span className="muted">on</span>{' '}
        </>
      )}
      {fileName(data)}
    </h1>
  );
  if (kind) {
    return (
      <>
        <div className="title">{heading}</div>
        {/* Acquire heeds none of them. They keep their place, so that the tabs do not jump. */}
        <div inert={tab === 'Acquire'} className={tab === 'Acquire' ? 'outdated' : undefined}>
          <PiecesPickers state={state} kind={kind} />
        </div>
      </>
    );
  }
  return (
    <>
      <div className="title">
        {heading}
        <IconButton
          icon="type-hierarchy-sub"
          label={graph ? `Open ${fileName(graph)}` : 'Draw a causal graph'}
          onClick={() => send({ type: 'drawGraph' })}
        />
        <IconButton icon="export" label="Save a report" onClick={() => send({ type: 'saveReport' })} />
      </div>
      <div className="pickers" hidden={model === undefined}>
        {(outputs.length > 1 || isStray) && (
          <label>
            {outputLabel}
            <Select
              label={outputLabel}
              value={options.class ?? outputs.at(-1)}
              choices={outputs}
              onChange={(name) => setOption('class', name === outputs.at(-1) ? undefined : name)}
            />
          </label>
        )}
        {(isClassifier || hasLink || options.scale === 'logit') && (
          <label>
            Scale
            <Select
              label="Scale"
              value={options.scale ?? (hasGame ? state.row.value?.summary.scale : undefined) ?? 'output'}
              choices={scaleSchema.options}
              titleOf={(scale) =>
                hasLink
                  ? LINK_SCALES[scale as Scale]
                  : scale === 'output' && isClassifier
                    ? 'probability'
                    : scale
              }
              onChange={(scale) => setOption('scale', scale)}
            />
          </label>
        )}
        <label title={hasGame ? game.meaning : 'This tab does not depend on the game.'}>
          Game
          <Select
            label="Game"
            disabled={!hasGame}
            value={game.title}
            choices={games.map(({ title }) => title)}
            onChange={(title) =>
              send({ type: 'setGame', key: games.find((found) => found.title === title)?.key ?? game.key })
            }
          />
        </label>
      </div>
    </>
  );
}
