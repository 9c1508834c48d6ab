import type { Chart, ChartConfiguration, Plugin } from 'chart.js';
import { byMagnitude, INTERVAL_WIDTH, isAdditive, rowFormat } from '../../src/protocol/describe';
import type { RowExplanation } from '../../src/protocol/results';
import { countOf } from '../../src/protocol/words';
import { labelsAbove, labelsBeside, type RowLabel } from './labels';
import {
  AXIS_HEIGHT,
  BASE_OPTIONS,
  type Cell,
  errorBars,
  type Figure,
  line,
  ROW_HEIGHT,
  spanOf,
  valueAxis,
  zeroLine,
} from './parts';
import type { Theme } from './theme';

export interface WaterfallData {
  explanation: RowExplanation;
  features: string[];
  cells: string[];
  unit: string;
}

interface Step {
  name: string;
  detail?: string;
  value: number;
  /** Half the width of the 95% interval. */
  reach: number;
}

/**
 * From the baseline down to the prediction, largest step first. Steps beyond `most` are drawn as one.
 * Values that do not add up to that distance are drawn as bars from zero, and those beyond `most` left out.
 */
export function waterfall(
  { explanation, features, cells, unit }: WaterfallData,
  most: number,
  isNarrow: boolean,
): Figure {
  const { values, standardErrors, baseline, prediction, exact } = explanation;
  const format = rowFormat(explanation);
  const all = byMagnitude(values).map((feature) => ({
    name: features[feature],
    detail: cells[feature],
    value: values[feature],
    reach: INTERVAL_WIDTH * standardErrors[feature],
  }));
  const isChained = isAdditive(explanation);
  const steps =
    isChained && all.length > most
      ? [...all.slice(0, most - 1), merged(all.slice(most - 1))]
      : all.slice(0, most);
  const levels = [baseline];
  for (const { value } of steps) levels.push(levels[levels.length - 1] + value);
  const spans = steps.map(({ value }, index): [number, number] =>
    isChained ? [levels[index], levels[index + 1]] : [0, value],
  );
  /** A waterfall has a row for each of its ends. */
  const framed = <Row>(first: Row, rows: Row[], last: Row): Row[] =>
    isChained ? [first, ...rows, last] : rows;
  const offset = Number(isChained);
  const figureOf = ({ value, reach }: Step): string =>
    format(value, true) + (exact ? '' : ` ± ${format(reach)}`);

  const config = (theme: Theme): ChartConfiguration => {
    const { plugin: labels, padding } = (isNarrow ? labelsAbove : labelsBeside)(
      framed<RowLabel>(
        { name: 'Baseline', figure: format(baseline), isStrong: true },
        steps.map((step) => ({ ...step, figure: figureOf(step) })),
        { name: 'Prediction', figure: format(prediction), isStrong: true },
      ),
      theme,
    );
    const bars = steps.map(({ reach }, index) => ({ row: index + offset, centre: spans[index][1], reach }));
    const ends = [
      isChained ? baseline : 0,
      ...bars.flatMap(({ centre, reach }) => [centre - reach, centre + reach]),
    ];

    return {
      type: 'bar',
      data: {
        labels: framed(
          '',
          steps.map(({ name, detail }) => (detail === undefined ? name : `${name} = ${detail}`)),
          ' ',
        ),
        datasets: [
          {
            data: framed<[number, number] | null>(null, spans, null),
            backgroundColor: framed(
              '',
              steps.map(({ value }) => (value < 0 ? theme.lowers : theme.raises)),
              '',
            ),
            barThickness: isNarrow ? 9 : 16,
            borderRadius: 2,
            borderSkipped: false,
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
            ...valueAxis(theme, isChained ? unit : `effect on the ${unit}`),
            ...(isNarrow && { grid: { display: false } }),
            ...spanOf(ends),
          },
          y: { display: false },
        },
        plugins: {
          tooltip: {
            displayColors: false,
            filter: ({ dataIndex }) => steps[dataIndex - offset] !== undefined,
            callbacks: { label: ({ dataIndex }) => figureOf(steps[dataIndex - offset]) },
          },
        },
      },
      plugins: [labels, isChained ? connectors(levels, theme) : zeroLine('x', theme), errorBars(bars, theme)],
    };
  };

  return {
    height: (steps.length + 2 * offset) * (isNarrow ? 30 : ROW_HEIGHT) + AXIS_HEIGHT,
    config,
    table: {
      header: ['Feature', 'Value', 'Attribution', ...(exact ? [] : ['95% ±'])],
      rows: framed<Cell[]>(
        ['Baseline', null, baseline, ...(exact ? [] : [null])],
        all.map(({ name, detail, value, reach }) => [name, detail, value, ...(exact ? [] : [reach])]),
        ['Prediction', null, prediction, ...(exact ? [] : [null])],
      ),
      format: (value) => format(value),
    },
  };
}

function merged(steps: Step[]): Step {
  return {
    name: countOf(steps.length, 'other feature'),
    value: steps.reduce((total, { value }) => total + value, 0),
    // The errors' correlation is unknown, and their sum is an upper bound.
    reach: steps.reduce((total, { reach }) => total + reach, 0),
  };
}

/** Joins each step to the next, and marks where the first starts and the last ends. */
function connectors(levels: number[], theme: Theme): Plugin {
  const beforeDatasetsDraw = ({ ctx: context, scales: { x, y } }: Chart): void => {
    levels.forEach((level, index) => {
      const at = x.getPixelForValue(level);
      line(context, theme.muted, [at, y.getPixelForValue(index)], [at, y.getPixelForValue(index + 1)]);
    });
    context.fillStyle = theme.text;
    for (const [level, row] of [
      [levels[0], 0],
      [levels[levels.length - 1], levels.length],
    ]) {
      context.beginPath();
      context.arc(Math.round(x.getPixelForValue(level)) + 0.5, y.getPixelForValue(row), 4, 0, 2 * Math.PI);
      context.fill();
    }
  };
  return { id: 'connectors', beforeDatasetsDraw };
}
