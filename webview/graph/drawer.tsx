import type { ReactElement, ReactNode } from 'react';
import { countOf } from '../../src/protocol/words';
import { Icon, IconButton } from '../components/controls';
import { useEditor } from './use-editor';

interface Props {
  tone: 'error' | 'warning' | 'info' | 'good';
  icon: string;
  title: string;
  action?: ReactNode;
  warnings?: string[];
  /** It cannot be closed. */
  isFixed?: boolean;
  children?: ReactNode;
}

export function Drawer({ tone, icon, title, action, warnings = [], isFixed, children }: Props): ReactElement {
  const { canvas, dismiss } = useEditor();
  const close = (): void => {
    dismiss('report');
    canvas.current?.focus();
  };
  return (
    <section
      className={`drawer ${tone}`}
      aria-label={title}
      onKeyDown={({ key }) => key === 'Escape' && !isFixed && close()}
    >
      <header>
        <Icon name={icon} />
        <h2>
          <span role={tone === 'error' ? 'alert' : 'status'}>{title}</span>
        </h2>
        {action}
        {!isFixed && <IconButton icon="close" label="Close" onClick={close} />}
      </header>
      {(children || warnings.length > 0) && (
        <div className="content">
          {children}
          {warnings.length > 0 && (
            <details className="hint">
              <summary>{countOf(warnings.length, 'note')}</summary>
              {warnings.map((warning, index) => (
                <p key={index}>{warning}</p>
              ))}
            </details>
          )}
        </div>
      )}
    </section>
  );
}
