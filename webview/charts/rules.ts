import type { ChartConfiguration } from 'chart.js';
import { INTERVAL_WIDTH } from '../../src/protocol/describe';
import { bestFirst, type PlayerValues } from '../../src/protocol/rule-values';
import { valueFormat } from '../../src/protocol/rule-words';
import { labelsBeside } from './labels';
import { AXIS_HEIGHT, BASE_OPTIONS, errorBars, type Figure, valueAxis, zeroLine } from './parts';
import { faded, type Theme } from './theme';

export const MOST_BARS = 24;
const BAR_SPACE = 20;

/** Values of rules or clients, the best first. Of too many, those at both ends are drawn. */
export function playerBars(result: PlayerValues, noun: string, unit: string): Figure {
  const { players, values, standardErrors } = result;
  const order = bestFirst(values);
  const shown = order.filter((_, rank) => rank < MOST_BARS / 2 || rank >= order.length - MOST_BARS / 2);
  const format = valueFormat(result);
  const reachOf = (player: number): number => INTERVAL_WIDTH * standardErrors[player];
  const bars = shown.map((player, row) => ({ row, centre: values[player], reach: reachOf(player) }));
  const hasErrors = standardErrors.some((error) => error > 0);

  const config = (theme: Theme): ChartConfiguration => {
    const names = shown.map((player) => ({ name: players[player], figure: format(values[player], true) }));
    const { plugin: labels, padding } = labelsBeside(names, theme);
    const colours = bars.map(({ centre, reach }) =>
      faded(centre < 0 ? theme.raises : theme.lowers, Math.abs(centre) > reach ? 1 : 0.4),
    );
    const label = ({ dataIndex: at }: { dataIndex: number }): string =>
      `${names[at].figure}${hasErrors ? ` ± ${format(bars[at].reach)}` : ''}`;
    return {
      type: 'bar',
      data: {
        labels: names.map(({ name }) => name),
        datasets: [
          {
            data: bars.map(({ centre }) => centre),
            backgroundColor: colours,
            barThickness: 12,
            borderRadius: 2,
          },
        ],
      },
      options: {
        ...BASE_OPTIONS,
        indexAxis: 'y',
        layout: { padding },
        interaction: { mode: 'nearest', axis: 'y', intersect: false },
        scales: {
          x: {
            ...valueAxis(theme, unit),
            suggestedMin: Math.min(0, ...bars.map(({ centre, reach }) => centre - reach)),
            suggestedMax: Math.max(0, ...bars.map(({ centre, reach }) => centre + reach)),
          },
          y: { display: false },
        },
        plugins: { tooltip: { displayColors: false, callbacks: { label } } },
      },
      plugins: [labels, zeroLine('x', theme), errorBars(bars, theme)],
    };
  };

  return {
    height: shown.length * BAR_SPACE + AXIS_HEIGHT,
    config,
    table: {
      header: [noun, 'Value', ...(hasErrors ? ['95% ±'] : [])],
      rows: order.map((player) => [players[player], values[player], ...(hasErrors ? [reachOf(player)] : [])]),
      format: (value) => format(value),
    },
  };
}
