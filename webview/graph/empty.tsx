import type { ReactElement } from 'react';
import { countOf } from '../../src/protocol/words';
import { Icon } from '../components/controls';
import { addNodes } from './commands';
import { missingColumns } from './node-dialogs';
import { useEditor } from './use-editor';

/** In place of a graph without nodes. */
export function Empty(): ReactElement {
  const editor = useEditor();
  const missing = missingColumns(editor);
  return (
    <div className="blank">
      <Icon name="type-hierarchy-sub" />
      <h2>Draw what causes what</h2>
      <p className="muted">
        With a causal graph, a feature also earns credit for what it changes in other features.
      </p>
      <div className="buttons">
        {missing.length > 0 && (
          <button onClick={() => addNodes(editor, missing, false)}>
            Start from {countOf(missing.length, 'column')}
          </button>
        )}
        <button className="secondary" onClick={() => editor.update({ dialog: 'add' })}>
          Add a node…
        </button>
      </div>
    </div>
  );
}
