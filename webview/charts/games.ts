import type { Chart, ChartConfiguration, Plugin } from 'chart.js';
import type { GamesResult } from '../../src/protocol/results/causal';
import { byMagnitude, INTERVAL_WIDTH, numberFormat } from '../../src/protocol/wording/describe';
import { choiceFor, GAME_CHOICES } from '../../src/protocol/options/game-choices';
import { labelsBeside } from './labels';
import { AXIS_HEIGHT, BASE_OPTIONS, type Figure, line, spanOf, valueAxis, zeroLine } from './parts';
import type { Theme } from './theme';

const BAR_HEIGHT = 7;
const MOST_FEATURES = 12;

/** Each game keeps its colour, whichever others can be played. */
export const colourIndex = (key: string): number => GAME_CHOICES.indexOf(choiceFor(key));

/** One row's attributions, with a bar for each game. */
export function gameBars({ features, cells, games }: GamesResult, unit: string): Figure {
  const played = games.flatMap(({ key, explanation }) =>
    explanation ? [{ key, title: choiceFor(key).title, ...explanation }] : [],
  );
  const sizes = features.map((_, feature) =>
    Math.max(...played.map(({ values }) => Math.abs(values[feature]))),
  );
  const order = byMagnitude(sizes);
  const shown = order.slice(0, MOST_FEATURES);
  const format = numberFormat(sizes[order[0]]);
  const reachOf = (game: number, row: number): number =>
    INTERVAL_WIDTH * played[game].standardErrors[shown[row]];

  const intervals = (theme: Theme): Plugin => ({
    id: 'intervals',
    afterDatasetsDraw(chart: Chart) {
      played.forEach(({ values }, game) =>
        chart.getDatasetMeta(game).data.forEach(({ y }, row) => {
          const ends = [-1, 1].map((side): [number, number] => [
            chart.scales.x.getPixelForValue(values[shown[row]] + side * reachOf(game, row)),
            y,
          ]);
          line(chart.ctx, theme.text, ...ends);
        }),
      );
    },
  });

  const config = (theme: Theme): ChartConfiguration => {
    const { plugin, padding } = labelsBeside(
      shown.map((feature) => ({ name: features[feature], detail: cells[feature] })),
      theme,
    );
    const datasets = played.map(({ key, values }) => ({
      data: shown.map((feature) => values[feature]),
      backgroundColor: theme.series[colourIndex(key)],
      barThickness: BAR_HEIGHT,
      borderRadius: 1,
    }));
    const label = ({
      datasetIndex: game,
      dataIndex: row,
    }: {
      datasetIndex: number;
      dataIndex: number;
    }): string =>
      `${played[game].title}: ${format(played[game].values[shown[row]], true)}${played[game].exact ? '' : ` ± ${format(reachOf(game, row))}`}`;
    return {
      type: 'bar',
      data: { labels: shown.map((feature) => features[feature]), datasets },
      options: {
        ...BASE_OPTIONS,
        indexAxis: 'y',
        layout: { padding },
        interaction: { mode: 'index', axis: 'y', intersect: false },
        scales: {
          x: { ...valueAxis(theme, unit), ...spanOf([0, ...datasets.flatMap(({ data }) => data)]) },
          y: { display: false },
        },
        plugins: { tooltip: { callbacks: { label } } },
      },
      plugins: [plugin, zeroLine('x', theme), intervals(theme)],
    };
  };

  return {
    height: shown.length * (played.length * BAR_HEIGHT + 14) + AXIS_HEIGHT,
    config,
    table: {
      header: ['Feature', 'Value', ...played.flatMap(({ title, exact }) => (exact ? [title] : [title, '±']))],
      rows: order.map((feature) => [
        features[feature],
        cells[feature],
        ...played.flatMap(({ values, standardErrors, exact }) =>
          exact ? [values[feature]] : [values[feature], INTERVAL_WIDTH * standardErrors[feature]],
        ),
      ]),
      format: (value) => format(value),
    },
  };
}
