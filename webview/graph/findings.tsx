import { type ReactElement, useEffect } from 'react';
import type { IndependenceTest, ToGraphView } from '../../src/protocol/messages/graph-view';
import { countOf, listOf } from '../../src/protocol/words';
import { Icon } from '../components/controls';
import { Drawer } from './drawer';
import { describeEdge } from './faces';
import { edgesAt, newEdge, onFinding } from './spotlight';
import { structureOf } from './state';
import { send, useEditor } from './use-editor';

const MOST_SHOWN = 100;

/** The result of Check: the independences that the data contradict, worst first. */
export function Findings({
  tests,
  untested,
  warnings,
}: Extract<ToGraphView, { type: 'checked' }>): ReactElement {
  const editor = useEditor();
  useEffect(() => () => editor.update({ finding: undefined }), []);
  const isStale = structureOf(editor) !== editor.reportedOn;
  const contradicted = tests.filter((test) => test.contradicted).sort((a, b) => b.effect - a.effect);
  const implied = countOf(tests.length, 'independence');

  let heading: Pick<Parameters<typeof Drawer>[0], 'tone' | 'icon' | 'title'>;
  let summary: string;
  if (contradicted.length > 0) {
    heading = {
      tone: 'warning',
      icon: 'warning',
      title: `The data contradict ${contradicted.length} of ${implied}.`,
    };
    summary = 'The graph says that these pairs are unrelated. An edge may be missing.';
  } else if (tests.length > 0) {
    heading = { tone: 'good', icon: 'pass', title: 'The data agree with the graph.' };
    summary = `${implied} tested, none contradicted. Other graphs may pass as well.`;
  } else {
    heading = { tone: 'info', icon: 'info', title: 'There was nothing to test.' };
    summary = untested > 0 ? '' : 'The graph implies no independence between columns.';
  }
  if (isStale) heading = { tone: 'info', icon: 'history', title: 'The graph has changed since this check.' };

  return (
    <Drawer
      {...heading}
      warnings={warnings}
      action={isStale && <button onClick={() => send({ type: 'check' })}>Check again</button>}
    >
      <p className="hint">
        {isStale && 'Before the change: '}
        {summary} {untested > 0 && `${countOf(untested, 'pair')} could not be tested.`}
      </p>
      {contradicted.length > 0 && (
        <ol className={`findings ${isStale ? 'stale' : ''}`}>
          {contradicted.slice(0, MOST_SHOWN).map((test) => (
            <Finding key={JSON.stringify(test.pair)} test={test} />
          ))}
        </ol>
      )}
      {contradicted.length > MOST_SHOWN && (
        <p className="hint">And {countOf(contradicted.length - MOST_SHOWN, 'weaker one')}.</p>
      )}
    </Drawer>
  );
}

function Finding({ test }: { test: IndependenceTest }): ReactElement {
  const { edges, places, edit, update } = useEditor();
  const { pair, given, effect, adjustedPValue } = test;
  const [first, second] = pair;
  const isJoined = edgesAt(second, edgesAt(first, edges)).length > 0;
  const remedies = [
    { icon: 'arrow-right', edge: newEdge(first, second) },
    { icon: 'arrow-left', edge: newEdge(second, first) },
    { icon: 'arrow-both', edge: newEdge(first, second, 'confounded') },
  ];
  const show = (remedy?: (typeof remedies)[number]['edge']) => (): void =>
    update({ finding: onFinding(test, remedy) });
  const hide = (): void => update({ finding: undefined });
  return (
    <li tabIndex={-1} onMouseEnter={show()} onMouseLeave={hide} onBlur={hide}>
      <p>
        <b>{first}</b> and <b>{second}</b> are related
        {given.length > 0 && <span className="muted">, even at the same {listOf(given, 6)}</span>}
      </p>
      <span
        className="effect"
        title={`Strength, from 0 to 1. Adjusted p-value: ${adjustedPValue.toPrecision(2)}`}
      >
        <progress value={effect} aria-label="Strength" />
        {effect.toFixed(2)}
      </span>
      <span className="remedies">
        {isJoined ? (
          <span className="hint">
            <Icon name="check" /> joined
          </span>
        ) : (
          pair.every((name) => places.has(name)) &&
          remedies.map(({ icon, edge }) => (
            <button
              key={icon}
              className="icon"
              title={`Add: ${describeEdge(edge)}`}
              aria-label={`Add: ${describeEdge(edge)}`}
              onMouseEnter={show(edge)}
              onMouseLeave={show()}
              onFocus={show(edge)}
              onClick={({ currentTarget }) => {
                // The button is about to go, and must not take the focus with it.
                currentTarget.closest('li')?.focus();
                edit([{ type: 'addEdge', ...edge }]);
              }}
            >
              <Icon name={icon} />
            </button>
          ))
        )}
      </span>
    </li>
  );
}
