import type { Chart, ChartConfiguration } from 'chart.js';
import type { SignificanceResult } from '../../src/protocol/results/causal';
import { numberFormat } from '../../src/protocol/wording/describe';
import { labelsBeside } from './labels';
import { AXIS_HEIGHT, BASE_OPTIONS, type Figure, line, valueAxis, whisker, zeroLine } from './parts';
import { faded, type Theme } from './theme';

const BOX_HEIGHT = 18;

/** A box plot of a cause's attributions at each level of a mediator. */
export function mediationBoxes({
  cause,
  mediator,
  levels,
}: NonNullable<SignificanceResult['mediation']>): Figure {
  const all = levels.flatMap(({ quartiles }) => quartiles);
  const format = numberFormat(Math.max(...all.map(Math.abs)));

  const config = (theme: Theme): ChartConfiguration => {
    const { plugin, padding } = labelsBeside(
      levels.map(({ name, rows }) => ({ name, figure: `n = ${rows}` })),
      theme,
    );
    const afterDatasetsDraw = ({ ctx: context, scales: { x, y } }: Chart): void =>
      levels.forEach(({ quartiles }, row) => {
        const [least, lower, median, upper, greatest] = quartiles.map((value) => x.getPixelForValue(value));
        const middle = y.getPixelForValue(row);
        whisker(context, theme.muted, least, lower, middle);
        whisker(context, theme.muted, upper, greatest, middle);
        line(context, theme.text, [median, middle - BOX_HEIGHT / 2], [median, middle + BOX_HEIGHT / 2]);
      });
    const boxes = levels.map(({ quartiles }): [number, number] => [quartiles[1], quartiles[3]]);
    return {
      type: 'bar',
      data: {
        labels: levels.map(({ name }) => `${mediator}: ${name}`),
        datasets: [{ data: boxes, backgroundColor: faded(theme.neutral, 0.75), barThickness: BOX_HEIGHT }],
      },
      options: {
        ...BASE_OPTIONS,
        indexAxis: 'y',
        layout: { padding },
        scales: {
          x: {
            ...valueAxis(theme, `attribution of ${cause}`),
            suggestedMin: Math.min(...all),
            suggestedMax: Math.max(...all),
          },
          y: { display: false },
        },
        plugins: {
          tooltip: {
            displayColors: false,
            callbacks: { label: ({ dataIndex }) => `median ${format(levels[dataIndex].quartiles[2])}` },
          },
        },
      },
      plugins: [plugin, zeroLine('x', theme), { id: 'whiskers', afterDatasetsDraw }],
    };
  };

  return {
    height: levels.length * (BOX_HEIGHT + 14) + AXIS_HEIGHT,
    config,
    table: {
      header: [mediator, 'Rows', 'Least', '25%', 'Median', '75%', 'Greatest'],
      rows: levels.map(({ name, rows, quartiles }) => [name, rows, ...quartiles]),
      format: (value, column) => (column === 1 ? String(value) : format(value)),
    },
  };
}
