import type { Chart, ChartConfiguration, ChartOptions, Plugin } from 'chart.js';
import { type Cloud, type Layer, Painter } from './painter';
import { BASE_OPTIONS } from './parts';
import type { Theme } from './theme';

/**
 * A plot whose points open their rows. chart.js has an object for each point, which is too slow for a million.
 * So it gets only the one under the pointer, and the others are painted behind that.
 */
export function pointCloud(
  cloud: Cloud,
  theme: Theme,
  options: ChartOptions<'scatter'>,
  plugins: Plugin[],
): ChartConfiguration {
  const painter = new Painter(cloud);
  let hovered: { layer: Layer; index: number } | undefined;

  const hover = (chart: Chart, found: typeof hovered): void => {
    if (found?.layer === hovered?.layer && found?.index === hovered?.index) return;
    hovered = found;
    chart.canvas.style.cursor = found ? 'pointer' : '';
    const [dataset] = chart.data.datasets;
    dataset.data = found ? [{ x: found.layer.x[found.index], y: found.layer.y[found.index] }] : [];
    dataset.backgroundColor = found?.layer.palette[found.layer.shadeOf(found.index)];
    chart.tooltip?.setActiveElements([], { x: 0, y: 0 });
    chart.update('none');
    chart.tooltip?.setActiveElements(found ? [{ datasetIndex: 0, index: 0 }] : [], { x: 0, y: 0 });
    chart.draw();
  };
  const listen = (chart: Chart): void => {
    const { signal } = painter.life;
    const follow = ({ offsetX, offsetY }: MouseEvent): void =>
      hover(chart, painter.find(chart, offsetX, offsetY));
    const click = (event: MouseEvent): void => {
      follow(event);
      if (hovered) cloud.open(cloud.rows[hovered.index]);
    };
    chart.canvas.addEventListener('mousemove', follow, { signal });
    chart.canvas.addEventListener('mouseleave', () => hover(chart, undefined), { signal });
    chart.canvas.addEventListener('click', click, { signal });
  };

  const plugin: Plugin = {
    id: 'cloud',
    start: listen,
    beforeDatasetsDraw: (chart) => painter.draw(chart),
    beforeDestroy: () => painter.life.abort(),
  };
  const callbacks = {
    title: () => hovered && `Row ${cloud.rows[hovered.index]}`,
    label: () => hovered?.layer.describe(hovered.index),
  };
  return {
    type: 'scatter',
    data: { datasets: [{ data: [], pointRadius: 5, borderWidth: 1, borderColor: theme.text, clip: false }] },
    options: {
      ...BASE_OPTIONS,
      ...options,
      events: [],
      plugins: { tooltip: { displayColors: false, callbacks } },
    },
    plugins: [...plugins, plugin],
  };
}
