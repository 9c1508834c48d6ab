import { type ReactElement, type ReactNode, useEffect, useRef } from 'react';
import { IconButton } from '../components/controls';
import { useEditor } from './use-editor';

/** A popover that holds the focus. Escape or a click outside closes it. */
export function Dialog({ title, children }: { title: string; children: ReactNode }): ReactElement {
  const { dialog, canvas, update } = useEditor();
  const element = useRef<HTMLDialogElement>(null);
  const close = (): void => update({ dialog: undefined });
  useEffect(() => {
    element.current?.showModal();
    return () => canvas.current?.focus();
  }, []);
  return (
    <dialog
      ref={element}
      className={`floating ${dialog}`}
      aria-label={title}
      onClose={close}
      onMouseDown={({ target }) => target === element.current && close()}
    >
      <div className="content">
        <h2>{title}</h2>
        {children}
        <IconButton icon="close" label="Close" onClick={close} />
      </div>
    </dialog>
  );
}
