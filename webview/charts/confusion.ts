import type { Chart, ChartConfiguration, ScaleOptions } from 'chart.js';
import type { Confusion } from '../../src/protocol/results/audit';
import { countOf } from '../../src/protocol/words';
import { BASE_OPTIONS, type Figure, valueAxis } from './parts';
import { faded, type Theme } from './theme';

/** Whatever the number of classes, so that the findings below stay in sight. */
const HEIGHT = 170;
const MOST_LETTERS = 9;

interface Square {
  /** The predicted class and the actual one. */
  x: number;
  y: number;
  count: number;
  /** Of the actual class's rows, so that a rare class shows as clearly as a common one. */
  share: number;
}

export function confusionMatrix({ classes, counts }: Confusion): Figure {
  const squares = counts.flatMap((row, y) => {
    const total = row.reduce((sum, count) => sum + count, 0);
    return row.map((count, x) => ({ x, y, count, share: count / Math.max(1, total) }));
  });
  const describe = ({ x, y, count, share }: Square): string[] => [
    `Actual: ${classes[y]}`,
    `Predicted: ${classes[x]}`,
    `${countOf(count, 'row')}, ${Math.round(100 * share)}% of the class`,
  ];
  const config = (theme: Theme): ChartConfiguration => ({
    type: 'scatter',
    data: { datasets: [{ data: squares, pointRadius: 0, pointHoverRadius: 0 }] },
    options: {
      ...BASE_OPTIONS,
      interaction: { mode: 'nearest', intersect: false },
      scales: {
        x: classAxis(classes, 'Predicted', theme),
        y: { ...classAxis(classes, 'Actual', theme), reverse: true },
      },
      plugins: {
        tooltip: {
          displayColors: false,
          filter: (_, index) => index === 0,
          callbacks: { label: ({ dataIndex }) => describe(squares[dataIndex]) },
        },
      },
    },
    plugins: [{ id: 'squares', beforeDatasetsDraw: (chart) => draw(chart, squares, theme) }],
  });
  const table = {
    header: ['Actual', ...classes.map((name) => `Predicted ${name}`)],
    rows: counts.map((row, actual) => [classes[actual], ...row]),
    format: (count: number) => count.toLocaleString('en-US'),
  };
  return { height: HEIGHT, config, table };
}

function classAxis(classes: string[], title: string, theme: Theme): ScaleOptions<'linear'> {
  const axis = valueAxis(theme, title);
  const shortened = classes.map((name) =>
    name.length > MOST_LETTERS ? `${name.slice(0, MOST_LETTERS - 1)}…` : name,
  );
  return {
    ...axis,
    min: -0.5,
    max: classes.length - 0.5,
    grid: { display: false, tickLength: 2 },
    ticks: { ...axis.ticks, maxTicksLimit: undefined, callback: (at) => shortened[Number(at)] },
    afterBuildTicks: (scale) => (scale.ticks = classes.map((_, value) => ({ value }))),
  };
}

function draw({ ctx: context, scales }: Chart, squares: Square[], theme: Theme): void {
  const [width, height] = [scales.x, scales.y].map(
    (scale) => scale.getPixelForValue(1) - scale.getPixelForValue(0),
  );
  const gap = Math.min(2, height / 8);
  context.save();
  context.font = `${Math.min(12, height - 2)}px ${theme.font}`;
  context.textAlign = 'center';
  context.textBaseline = 'middle';
  for (const { x, y, count, share } of squares) {
    const [across, down] = [scales.x.getPixelForValue(x), scales.y.getPixelForValue(y)];
    context.fillStyle =
      count === 0
        ? faded(theme.text, 0.04)
        : faded(x === y ? theme.lowers : theme.raises, 0.1 + 0.45 * share);
    context.fillRect(across - width / 2, down - height / 2, width - gap, height - gap);
    const figure = count.toLocaleString('en-US');
    context.fillStyle = count === 0 ? theme.muted : theme.text;
    if (height >= 11 && context.measureText(figure).width < width - gap)
      context.fillText(figure, across - gap / 2, down);
  }
  context.restore();
}
