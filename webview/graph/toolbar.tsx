import type { ReactElement } from 'react';
import { useTheme } from '../charts/theme';
import { Icon, IconButton } from '../components/controls';
import { pictureCaption } from './caption';
import { arrange, fit } from './commands';
import { pictureOf } from './picture';
import { NOWHERE, send, useEditor } from './use-editor';

export function Toolbar(): ReactElement {
  const editor = useEditor();
  const { nodes, pen, isLocked, update } = editor;
  const theme = useTheme();
  const isEmpty = nodes.length === 0;
  const task = (type: 'learn' | 'check', icon: string, label: string, title: string): ReactElement => (
    <button
      className="icon labelled"
      title={title}
      disabled={isLocked || (isEmpty && type === 'check')}
      onClick={() => {
        update(NOWHERE);
        send({ type });
      }}
    >
      <Icon name={icon} />
      <span>{label}</span>
    </button>
  );
  return (
    <header className="toolbar">
      <div className="pens" role="group" aria-label="What a drag draws">
        <IconButton
          icon="arrow-right"
          label="Draw arrows"
          pressed={pen === 'cause'}
          disabled={isLocked}
          onClick={() => update({ pen: 'cause' })}
        />
        <IconButton
          icon="arrow-both"
          label="Draw hidden confounding"
          pressed={pen === 'confounded'}
          disabled={isLocked}
          onClick={() => update({ pen: 'confounded' })}
        />
      </div>
      <IconButton
        icon="add"
        label="Add nodes"
        disabled={isLocked}
        onClick={() => update({ dialog: 'add' })}
      />
      <IconButton
        icon="type-hierarchy-sub"
        label="Lay out automatically"
        disabled={isLocked || isEmpty}
        onClick={() => arrange(editor)}
      />
      <IconButton icon="screen-full" label="Fit to view" disabled={isEmpty} onClick={() => fit(editor)} />
      <hr />
      {task('learn', 'wand', 'Learn', 'Propose arrows from the data, keeping the ones drawn')}
      {task('check', 'checklist', 'Check', 'Test the graph against the data')}
      <span className="spacer" />
      <IconButton
        icon="desktop-download"
        label="Save as an image"
        disabled={isEmpty}
        onClick={() => send({ type: 'saveImage', svg: pictureOf(editor, pictureCaption(editor), theme) })}
      />
      <IconButton icon="go-to-file" label="Open as text" onClick={() => send({ type: 'openText' })} />
      <IconButton icon="question" label="Keys and symbols" onClick={() => update({ dialog: 'help' })} />
    </header>
  );
}
