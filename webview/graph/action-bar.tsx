import type { ReactElement } from 'react';
import { countOf } from '../../src/protocol/words';
import { Icon, IconButton } from '../components/controls';
import { commandsOf, subjectsOf } from './commands';
import { EDGE_SIGNS } from './faces';
import { type Editor, useEditor } from './use-editor';

function hintOf({ draft, edges, nodes, pen, isLocked }: Editor): string | undefined {
  if (draft) {
    const question = draft.kind === 'cause' ? 'What does it cause?' : 'What shares its hidden cause?';
    return `${question} Click a node, or use the arrow keys and Enter.`;
  }
  if (isLocked || nodes.length < 2) return undefined;
  if (pen === 'confounded') return 'Drag between two nodes that share a hidden cause.';
  return edges.length === 0 ? 'Drag from the dot under a cause to its effect.' : undefined;
}

/** Floats at the foot of the graph: why an edit was refused, what can be done to the selection, or a hint. */
export function ActionBar(): ReactElement | null {
  const editor = useEditor();
  const { refusal, edge, canvas, dismiss } = editor;
  const andReturn = (run: () => void) => (): void => {
    canvas.current?.focus();
    run();
  };
  if (refusal)
    return (
      <div className="action-bar floating refusal" role="alert">
        <Icon name="error" />
        <p>{refusal.cycle ? refusal.message.replaceAll('" -> "', '" → "') : refusal.message}</p>
        <IconButton icon="close" label="Dismiss" onClick={andReturn(() => dismiss('refusal'))} />
      </div>
    );

  const commands = commandsOf(editor);
  if (commands.length === 0) {
    const hint = hintOf(editor);
    return hint ? (
      <p className="action-bar hint" role="status">
        {hint}
      </p>
    ) : null;
  }
  const names = subjectsOf(editor);
  const nodes = names.length > 1 ? countOf(names.length, 'node') : names[0];
  const subject = edge ? `${edge.from} ${EDGE_SIGNS[edge.kind]} ${edge.to}` : nodes;
  return (
    <div className="action-bar floating" role="group" aria-label={`Actions for ${subject}`}>
      <span className="subject" title={subject}>
        {subject}
      </span>
      {commands.map(({ label, icon, key, run }) => (
        <button
          key={label}
          className="icon"
          title={`${label} (${key})`}
          aria-label={label}
          onClick={andReturn(run)}
        >
          <Icon name={icon} />
          {key !== 'Delete' && label}
        </button>
      ))}
    </div>
  );
}
