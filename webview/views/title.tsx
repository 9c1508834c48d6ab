import type { ReactElement } from 'react';
import { choiceOf, GAME_CHOICES, gameOf } from '../../src/protocol/games';
import { scaleSchema } from '../../src/protocol/options';
import type { StudyState } from '../../src/protocol/views';
import { IconButton, Select } from '../components/controls';
import { fileName, send, setOption } from '../host';

/** The panel's heading, with the choices that every tab depends on. */
export function Title({ state }: { state: StudyState }): ReactElement {
  const { model, data, graph, options } = state.info.study;
  const { outputs = [], task } = state.inspect.value ?? {};
  const isClassifier = task === 'classification';
  // A choice left over from another model stays in sight, so that it can be cleared.
  const isStray = options.class !== undefined && !outputs.includes(options.class);
  const game = choiceOf(gameOf(options, graph !== undefined));
  const games = GAME_CHOICES.filter(({ needsGraph }) => graph !== undefined || !needsGraph);
  const outputLabel = isClassifier ? 'Class' : 'Output';
  return (
    <>
      <div className="title">
        <h1>
          {model !== undefined && (
            <>
              {fileName(model)} <span className="muted">on</span>{' '}
            </>
          )}
          {fileName(data)}
        </h1>
        <IconButton
          icon="type-hierarchy-sub"
          label={graph ? `Open ${fileName(graph)}` : 'Draw a causal graph'}
          onClick={() => send({ type: 'drawGraph' })}
        />
        <IconButton icon="export" label="Save a report" onClick={() => send({ type: 'saveReport' })} />
      </div>
      <div className="pickers">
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
        {(isClassifier || options.scale === 'logit') && (
          <label>
            Scale
            <Select
              label="Scale"
              value={options.scale ?? state.row.value?.summary.scale ?? 'output'}
              choices={scaleSchema.options}
              titleOf={(scale) => (scale === 'output' && isClassifier ? 'probability' : scale)}
              onChange={(scale) => setOption('scale', scale)}
            />
          </label>
        )}
        <label title={game.meaning}>
          Game
          <Select
            label="Game"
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
