import { type ReactElement, type ReactNode, useState } from 'react';
import type { Figure } from '../charts/parts';
import { useTheme } from '../charts/theme';
import { useChart } from '../charts/use-chart';
import { send } from '../host';
import { IconButton } from './controls';
import { FigureTable, saveTable } from './figure-table';

interface Props {
  /** Names exported files. */
  name: string;
  title: ReactNode;
  /** What the chart shows, for those who cannot see it. */
  summary: string;
  figure: Figure;
  /** Stands above the chart, and not above its table. */
  legend?: ReactNode;
  children?: ReactNode;
}

/** A chart that can be switched to a table, and saved as either. */
export function ChartCard({ name, title, summary, figure, legend, children }: Props): ReactElement {
  const theme = useTheme();
  const [isTable, setIsTable] = useState(false);
  const canvas = useChart(figure, theme, !isTable);

  const save = async (): Promise<void> => {
    if (isTable) return saveTable(name, figure.table);
    // A plot of many rows is painted over several frames.
    while (canvas.current?.ariaBusy === 'true') await new Promise(requestAnimationFrame);
    const base64 = canvas.current && toPng(canvas.current, theme.background);
    if (base64) send({ type: 'saveChart', name, content: { format: 'png', base64 } });
  };

  return (
    <section className="card" data-chart={name}>
      <header>
        <h2>{title}</h2>
        <IconButton
          icon="table"
          label="Show as a table"
          pressed={isTable}
          onClick={() => setIsTable(!isTable)}
        />
        <IconButton
          icon="desktop-download"
          label={isTable ? 'Save as CSV' : 'Save as PNG'}
          onClick={() => void save()}
        />
      </header>
      {legend && !isTable && <div className="legend">{legend}</div>}
      {isTable ? (
        <FigureTable table={figure.table} />
      ) : (
        <div className="plot" style={{ height: figure.height }}>
          <canvas ref={canvas} role="img" aria-label={summary} />
        </div>
      )}
      {children}
    </section>
  );
}

/** The canvas is transparent, and its light text would vanish on a white page. */
function toPng(source: HTMLCanvasElement, background: string): string {
  const margin = 12 * devicePixelRatio;
  const copy = Object.assign(document.createElement('canvas'), {
    width: source.width + 2 * margin,
    height: source.height + 2 * margin,
  });
  const context = copy.getContext('2d')!;
  context.fillStyle = background;
  context.fillRect(0, 0, copy.width, copy.height);
  context.drawImage(source, margin, margin);
  return copy.toDataURL('image/png').split(',')[1];
}
