import { type ReactElement, useState } from 'react';
import { countOf, listOf, quote } from '../../src/protocol/words';
import { Icon } from '../components/controls';
import { addNodes, groupSelected } from './commands';
import { Dialog } from './dialog';
import { type Editor, useEditor } from './use-editor';

/** The table's columns that no node stands for. */
export function missingColumns({ nodes, study }: Editor): string[] {
  const present = new Set(nodes.flatMap(({ name, columns = [] }) => [name, ...columns]));
  return (study?.columns ?? []).filter((column) => !present.has(column));
}

interface NameFormProps {
  label: string;
  action: string;
  taken: string[];
  onSubmit: (name: string) => void;
}

function NameForm({ label, action, taken, onSubmit }: NameFormProps): ReactElement {
  const { update } = useEditor();
  const [text, setText] = useState('');
  const name = text.trim();
  const isTaken = taken.includes(name);
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit(name);
        update({ dialog: undefined });
      }}
    >
      <input
        aria-label={label}
        placeholder={label}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <button disabled={!name || isTaken}>{action}</button>
      {isTaken && <p role="alert">{quote(name)} is in use. Choose another name.</p>}
    </form>
  );
}

export function AddDialog(): ReactElement {
  const editor = useEditor();
  const { study, places, update } = editor;
  const missing = missingColumns(editor);
  const taken = [...places.keys(), ...(study?.columns ?? [])];
  const add = (names: string[]) => (): void => {
    addNodes(editor, names, false);
    update({ dialog: undefined });
  };
  return (
    <Dialog title="Add nodes">
      <h3>Columns</h3>
      {!study && (
        <NameForm
          label="Column name"
          action="Add"
          taken={taken}
          onSubmit={(name) => addNodes(editor, [name], false)}
        />
      )}
      {study && missing.length === 0 && <p className="hint">Every column of {study.data} is in the graph.</p>}
      <div className="columns">
        {missing.length > 1 && <button onClick={add(missing)}>All {missing.length}</button>}
        {missing.map((column) => (
          <button key={column} className="secondary" aria-label={`Add ${column}`} onClick={add([column])}>
            <Icon name="add" />
            <span>{column}</span>
          </button>
        ))}
      </div>
      <h3>Latent node</h3>
      <p className="hint">A cause that was never measured.</p>
      <NameForm
        label="Name of the latent node"
        action="Add"
        taken={taken}
        onSubmit={(name) => addNodes(editor, [name], true)}
      />
    </Dialog>
  );
}

export function GroupDialog(): ReactElement {
  const editor = useEditor();
  const { selected, places, study } = editor;
  const taken = [...places.keys(), ...(study?.columns ?? [])].filter((name) => !selected.includes(name));
  return (
    <Dialog title={`Group ${countOf(selected.length, 'node')}`}>
      <p className="hint">{listOf(selected, 8)} will be one node, with one attribution.</p>
      <NameForm
        label="Name of the group"
        action="Group"
        taken={taken}
        onSubmit={(name) => groupSelected(editor, name)}
      />
    </Dialog>
  );
}
